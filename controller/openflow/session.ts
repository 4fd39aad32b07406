import type { Socket } from 'node:net';
import { decode, encode, MessageStream } from '../../protocols/openflow/codec.js';
import type { PortDescription, Reply, Request } from '../../protocols/openflow/message.js';
import { Port } from '../../protocols/openflow/rule.js';

export type ReplyOf<Type extends Reply['type']> = Extract<Reply, { type: Type }>;
export type Notice = ReplyOf<'packet-in' | 'port-status' | 'error'>;

/** The switch answered a request with an error. */
export class Refusal extends Error {}

/** The connection ended before the answer came. */
export class SessionClosed extends Error {}

interface Awaited {
  readonly parts: Reply[];
  resolve(parts: Reply[]): void;
  reject(error: Error): void;
}

/** One OpenFlow 1.3 connection from a switch. */
export class Session {
  /** The switch's id, once `handshake` has resolved. */
  id = '';
  readonly ip: string;
  readonly tcpPort: number;
  readonly openedAt = performance.now();
  /** Whether each port has carrier, by its number, from port descriptions and port status in the order they came. */
  readonly ports: Record<number, boolean> = {};
  /** Kept apart from carrier: a port whose BFD session is down still forwards, and may lead to a switch that boots. */
  readonly live: Record<number, boolean> = {};
  /** Roll calls since the switch last said anything. */
  silentRounds = 0;
  /** The least that an answer has taken, and so how far away the switch is. */
  roundTripMs = Number.MAX_VALUE;
  bytesSent = 0;
  onNotice: (notice: Notice) => void = () => {};
  /** Resolves with the reason. */
  readonly closed: Promise<string>;

  private readonly awaited = new Map<number, Awaited>();
  private outgoing: Buffer[] = [];
  private nextXid = 1;
  private reason = 'closed by the switch';

  /** Under TLS, `transport` is the TCP connection that carries `socket`. */
  constructor(
    private readonly socket: Socket,
    private readonly transport = socket,
  ) {
    this.ip = socket.remoteAddress ?? '';
    this.tcpPort = socket.remotePort ?? 0;
    const stream = new MessageStream();
    socket.setNoDelay(true);
    socket.on('data', (chunk: Buffer) => {
      this.silentRounds = 0;
      let messages: { xid: number; reply: Reply }[];
      try {
        messages = stream.push(chunk).map((message) => decode(message));
      } catch (error) {
        return this.close(`malformed message: ${(error as Error).message}`);
      }
      for (const { xid, reply } of messages) this.receive(xid, reply);
    });
    socket.on('error', (error) => this.close(error.message));
    this.closed = new Promise((resolve) =>
      socket.on('close', () => {
        for (const { reject } of this.awaited.values()) reject(new SessionClosed(this.reason));
        resolve(this.reason);
      }),
    );
  }

  get open(): boolean {
    return !this.socket.destroyed && !this.transport.destroyed;
  }

  /** A switch goes by its bridge's MAC address. Its datapath id holds that, unless an operator has `chosenIds`. */
  async handshake(chosenIds = false): Promise<void> {
    this.send({ type: 'hello' });
    const [features, ports] = await Promise.all([
      this.ask({ type: 'features-request' }, 'features-reply'),
      chosenIds ? this.askAll({ type: 'ports-request' }, 'ports-reply') : [],
    ]);
    this.id = (ports.flatMap(({ items }) => items).find(({ number }) => number === Port.local) ?? features).mac;
  }

  /** All that is sent in one turn of the event loop leaves in one write. */
  send(request: Request, xid = this.nextXid++): void {
    const message = encode(request, xid >>> 0);
    this.bytesSent += message.length;
    if (this.outgoing.push(message) > 1) return;
    queueMicrotask(() => {
      if (this.socket.writable) this.socket.write(Buffer.concat(this.outgoing));
      this.outgoing = [];
    });
  }

  async ask<Type extends Reply['type']>(request: Request, expected: Type): Promise<ReplyOf<Type>> {
    const [reply] = await this.askAll(request, expected);
    return reply as ReplyOf<Type>;
  }

  /** Resolves with every part of a multipart reply. */
  async askAll<Type extends Reply['type']>(request: Request, expected: Type): Promise<ReplyOf<Type>[]> {
    if (!this.open) throw new SessionClosed(this.reason);
    const xid = this.nextXid++ >>> 0;
    const askedAt = performance.now();
    this.send(request, xid);
    const parts = await new Promise<Reply[]>((resolve, reject) =>
      this.awaited.set(xid, { parts: [], resolve, reject }),
    );
    this.roundTripMs = Math.min(this.roundTripMs, performance.now() - askedAt);
    if (parts.some(({ type }) => type !== expected)) throw new Refusal(`${request.type} got no ${expected}`);
    return parts as ReplyOf<Type>[];
  }

  close(reason: string): void {
    if (!this.open) return;
    this.reason = reason;
    // A reset leaves no orphan that would keep retransmitting into a network that no longer has a path for it.
    // TLS ends with its transport. Ending it here as well crashes Node.
    this.transport.resetAndDestroy();
  }

  private receive(xid: number, reply: Reply): void {
    if (reply.type === 'echo-request') {
      this.send({ type: 'echo-reply', data: reply.data }, xid);
    } else if (reply.type === 'hello') {
      if (!reply.speaks13) this.refuseHello(xid);
    } else if (reply.type === 'packet-in') {
      this.onNotice(reply);
    } else if (reply.type === 'port-status') {
      if (reply.reason === 'delete') delete this.ports[reply.port.number];
      else this.notePort(reply.port);
      this.onNotice(reply);
    } else {
      if (reply.type === 'ports-reply') for (const port of reply.items) this.notePort(port);
      this.answer(xid, reply);
    }
  }

  /** The specification asks for an error before the connection ends, which a reset could overtake. */
  private refuseHello(xid: number): void {
    this.reason = 'the switch does not speak OpenFlow 1.3';
    this.socket.write(encode({ type: 'hello-failed', text: 'This controller speaks only OpenFlow 1.3.' }, xid));
    this.socket.destroySoon();
  }

  private notePort({ number, up, live }: PortDescription): void {
    if (number >= Port.inPort) return;
    this.ports[number] = up;
    this.live[number] = live;
  }

  private answer(xid: number, reply: Reply): void {
    const awaited = this.awaited.get(xid);
    if (!awaited) {
      if (reply.type === 'error') this.onNotice(reply);
      return;
    }
    awaited.parts.push(reply);
    if ('more' in reply && reply.more) return;
    this.awaited.delete(xid);
    if (reply.type === 'error') awaited.reject(new Refusal(reply.name));
    else awaited.resolve(awaited.parts);
  }
}
