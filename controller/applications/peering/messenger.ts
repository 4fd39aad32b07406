import type { ZodType } from 'zod';
import { decodeChannelMessage, encodeChannelMessage } from '../../../protocols/peering-frames.js';
import type { Credentials } from './credentials.js';

/** A kind of message. What arrives under its name and does not fit its schema is dropped. */
export interface Topic<Body> {
  readonly name: string;
  readonly body: ZodType<Body>;
}

/** The channels, as applications see them. Domains go by name. Messages are datagrams: they may be lost. */
export interface Messenger {
  /** The domains that there is a route to. */
  peers(): string[];
  /** False if there is no route. Throws a `RangeError` if the body's JSON does not fit into one frame. */
  send<Body>(peer: string, topic: Topic<Body>, body: Body): boolean;
  receive<Body>(topic: Topic<Body>, handler: (body: Body, peer: string) => void): void;
  /** Tells of each new route, also one that replaces another. Its rules may take a moment longer. */
  onRoute(listener: (peer: string) => void): void;
}

export interface Outlets {
  reachable(): number[];
  /** Sends a frame out of the peering point in use, if there is one. */
  transmit(domain: number, frame: Buffer): boolean;
}

export class ChannelMessenger implements Messenger {
  private readonly receivers: ((topic: string, body: unknown, peer: string) => void)[] = [];
  private readonly routeListeners: ((peer: string) => void)[] = [];

  constructor(
    private readonly credentials: Credentials,
    private readonly outlets: Outlets,
  ) {}

  peers(): string[] {
    return this.outlets.reachable().map((id) => this.credentials.nameOf(id));
  }

  send<Body>(peer: string, topic: Topic<Body>, body: Body): boolean {
    const [from, to] = [this.credentials.id, this.credentials.idOf(peer)];
    return to !== undefined && this.outlets.transmit(to, encodeChannelMessage({ from, to, topic: topic.name, body }));
  }

  receive<Body>(topic: Topic<Body>, handler: (body: Body, peer: string) => void): void {
    this.receivers.push((name, body, peer) => {
      const parsed = name === topic.name ? topic.body.safeParse(body) : undefined;
      if (parsed?.success) handler(parsed.data, peer);
    });
  }

  onRoute(listener: (peer: string) => void): void {
    this.routeListeners.push(listener);
  }

  routeFound(domain: number): void {
    for (const listener of this.routeListeners) listener(this.credentials.nameOf(domain));
  }

  deliver(frame: Buffer): void {
    const message = decodeChannelMessage(frame);
    if (message?.to !== this.credentials.id) return;
    for (const receiver of this.receivers) receiver(message.topic, message.body, this.credentials.nameOf(message.from));
  }
}
