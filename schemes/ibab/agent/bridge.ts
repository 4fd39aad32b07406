import type { Duplex } from 'node:stream';
import {
  type Action,
  Cookie,
  decode,
  encode,
  MessageStream,
  type Reply,
  type Request,
  WHOLE_FRAME,
} from '../../agent.js';
import { AGENT_CONTROLLER_ID } from '../messages.js';
import type { Datapath, IbabClient } from './client.js';
import type { AgentRule } from './root-port-rules.js';

/** The bridge's local OpenFlow socket. All that the agent installs carries the learned entries' cookie. */
export class Bridge implements Datapath {
  listener: Pick<IbabClient, 'receive' | 'portChanged'> | undefined;
  private readonly barriers: (() => void)[] = [];
  private outgoing: Buffer[] = [];

  constructor(private readonly socket: Duplex) {
    const stream = new MessageStream();
    socket.on('data', (chunk: Buffer) => {
      for (const { xid, reply } of stream.push(chunk).map(decode)) this.receive(xid, reply);
    });
    this.send({ type: 'hello' });
    this.send({ type: 'set-controller-id', id: AGENT_CONTROLLER_ID });
    // A local connection hears neither packet-ins nor port changes until it sets this.
    this.send({ type: 'set-config', missSendLength: WHOLE_FRAME });
  }

  install(rules: readonly AgentRule[]): void {
    for (const rule of rules)
      this.send({ type: 'flow-mod', command: 'add', rule: { ...rule, cookie: Cookie.learned } });
  }

  clear(): void {
    this.send({ type: 'flows-delete', cookie: Cookie.learned });
  }

  packetOut(inPort: number, actions: readonly Action[], frame: Buffer): void {
    this.send({ type: 'packet-out', inPort, actions, frame });
  }

  barrier(): Promise<void> {
    this.send({ type: 'barrier-request' });
    return new Promise((resolve) => this.barriers.push(resolve));
  }

  /** One write for all of a turn, so that the switch wakes once. */
  private send(request: Request, xid = 0): void {
    if (this.outgoing.push(encode(request, xid)) > 1) return;
    process.nextTick(() => {
      this.socket.write(Buffer.concat(this.outgoing));
      this.outgoing = [];
    });
  }

  private receive(xid: number, reply: Reply): void {
    if (reply.type === 'packet-in') this.listener?.receive(reply.inPort, reply.frame);
    else if (reply.type === 'port-status')
      this.listener?.portChanged(reply.port.number, reply.port.up && reply.reason !== 'delete');
    else if (reply.type === 'barrier-reply') this.barriers.shift()?.();
    else if (reply.type === 'echo-request') this.send({ type: 'echo-reply', data: reply.data }, xid);
    else if (reply.type === 'error') throw new Error(`the bridge refused a request: ${reply.name}`);
  }
}
