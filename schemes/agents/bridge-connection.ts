import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { decode, encode, MessageStream } from '../../protocols/openflow/codec.js';
import type { PortDescription, Reply, Request } from '../../protocols/openflow/message.js';
import { output, Port } from '../../protocols/openflow/rule.js';
import { formatGroup, formatMeter, formatRule } from '../../protocols/openflow/text.js';
import { WHOLE_FRAME } from '../../protocols/openflow/wire.js';
import { Cookie } from '../plan.js';
import { AGENT_CONTROLLER_ID, type AgentHooks, type Bridge } from './definition.js';
import { OwnEntries } from './own-entries.js';

/** So many of the latest requests can be named when the bridge refuses one. */
const REMEMBERED = 4096;

function describe(request: Request | undefined): string {
  if (request?.type === 'flow-mod') return `the rule ${formatRule(request.rule)}`;
  if (request?.type === 'group-mod') return formatGroup(request.group);
  if (request?.type === 'meter-mod') return formatMeter(request.meter);
  return `a ${request?.type ?? 'request'}`;
}

function adviceOn(errorName: string): string {
  if (/(GROUP|METER)_EXISTS/.test(errorName)) return '. The plan or the factory state has that id. Choose another';
  if (/PREREQ|INCONSISTENT/.test(errorName)) return '. Match on the ethType and ipProto that its fields belong to';
  return '';
}

/** An agent's OpenFlow connection to the bridge of its own switch. */
export class BridgeConnection {
  private hooks: AgentHooks | undefined;
  /** What has happened since the connection was made, until the agent listens. */
  private readonly unheard: ((hooks: AgentHooks) => void)[] = [];
  private readonly entries = new OwnEntries();
  private readonly live = new Set<number>();
  private readonly barriers: (() => void)[] = [];
  private readonly recent: Request[] = [];
  private readonly macWatchers = new Set<() => void>();
  private localMac = '';
  private outgoing: Buffer[] = [];
  private lastXid = 0;

  constructor(
    private readonly socket: Duplex,
    private readonly flowCacheMs: number,
  ) {
    const stream = new MessageStream();
    socket.on('data', (chunk: Buffer) => {
      for (const { xid, reply } of stream.push(chunk).map(decode)) this.receive(xid, reply);
    });
    this.request({ type: 'hello' });
    this.request({ type: 'set-controller-id', id: AGENT_CONTROLLER_ID });
    // A local connection hears neither packet-ins nor port changes until it sets this.
    this.request({ type: 'set-config', missSendLength: WHOLE_FRAME });
    this.request({ type: 'ports-request' });
  }

  /** Plain functions, which an agent may take apart. */
  api(): Bridge {
    return {
      ports: () => [...this.live].sort((one, other) => one - other),
      setTables: (tables) => {
        for (const request of this.entries.become(tables)) this.request(request);
      },
      forgetLearned: () => this.request({ type: 'flows-delete', cookie: Cookie.learned }),
      send: (port, frame) =>
        this.request({ type: 'packet-out', inPort: Port.controller, actions: [output(port)], frame }),
      packetOut: (inPort, actions, frame) => this.request({ type: 'packet-out', inPort, actions, frame }),
      confirmed: () => this.confirmed(),
      inForce: () => this.confirmed().then(() => sleep(this.flowCacheMs)),
    };
  }

  listen(hooks: AgentHooks): void {
    this.hooks = hooks;
    for (const tell of this.unheard.splice(0)) tell(hooks);
  }

  confirmed(): Promise<void> {
    this.request({ type: 'barrier-request' });
    return new Promise((resolve) => this.barriers.push(resolve));
  }

  /** Resolves when the bridge's own interface has this address. */
  async hasMac(mac: string): Promise<void> {
    while (this.localMac !== mac) await new Promise<void>((resolve) => this.macWatchers.add(resolve));
  }

  /** One write for all of a turn, so that the switch wakes once. */
  private request(request: Request, xid = ++this.lastXid % REMEMBERED): void {
    if (request.type !== 'echo-reply') this.recent[xid] = request;
    if (this.outgoing.push(encode(request, xid)) > 1) return;
    process.nextTick(() => {
      this.socket.write(Buffer.concat(this.outgoing));
      this.outgoing = [];
    });
  }

  private tell(news: (hooks: AgentHooks) => void): void {
    if (this.hooks) news(this.hooks);
    else this.unheard.push(news);
  }

  /** Returns whether a cable's port has gained or lost carrier. */
  private notePort({ number, mac }: PortDescription, up: boolean): boolean {
    if (number === Port.local) {
      this.localMac = mac;
      for (const wake of this.macWatchers) wake();
      this.macWatchers.clear();
    }
    if (number === Port.local || up === this.live.has(number)) return false;
    if (up) this.live.add(number);
    else this.live.delete(number);
    return true;
  }

  private receive(xid: number, reply: Reply): void {
    switch (reply.type) {
      case 'packet-in':
        this.tell((hooks) => hooks.onFrame?.(reply.frame, reply.inPort));
        break;
      case 'port-status': {
        const up = reply.port.up && reply.reason !== 'delete';
        if (this.notePort(reply.port, up)) this.tell((hooks) => hooks.onPort?.(reply.port.number, up));
        break;
      }
      case 'ports-reply':
        for (const port of reply.items) this.notePort(port, port.up);
        break;
      case 'barrier-reply':
        this.barriers.shift()?.();
        break;
      case 'echo-request':
        this.request({ type: 'echo-reply', data: reply.data }, xid);
        break;
      case 'error':
        throw new Error(`the bridge refused ${describe(this.recent[xid])} with ${reply.name}${adviceOn(reply.name)}`);
    }
  }
}
