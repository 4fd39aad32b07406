import { randomBytes } from 'node:crypto';
import type { RefusalReason } from '../../../protocols/peering.js';
import {
  decodeSignal,
  type Envelope,
  encodeSignal,
  type RoutingSignal,
  type Signal,
} from '../../../protocols/peering-frames.js';
import type { Credentials } from './credentials.js';

/** Silence is counted in rounds rather than time, so a controller that was itself held up blames no neighbour. */
export const SILENT_ROUNDS_TO_FAIL = 4;
const ROUNDS_BETWEEN_HELLOS = 4;

export interface BorderListener {
  transmit(frame: Buffer): void;
  up(peer: number): void;
  down(peer: number, reason: string): void;
  /** Each signal of the neighbour's, once and in order. */
  signal(signal: RoutingSignal): void;
  refused(reason: RefusalReason): void;
}

interface Adjacency {
  readonly peer: number;
  readonly nonce: string;
  sent: number;
  received: number;
  silentRounds: number;
}

const newNonce = () => randomBytes(16).toString('base64url');

/**
 * A port that may lead to another domain. A frame counts only if it is signed over this port's present nonce and has
 * the next sequence number, so a recorded frame is worthless later, and on any other port.
 */
export class BorderPort {
  private nonce = newNonce();
  private adjacency: Adjacency | undefined;
  private rounds = 0;
  private lastRefusal: RefusalReason | undefined;

  constructor(
    private readonly credentials: Credentials,
    private readonly listener: BorderListener,
  ) {}

  /** Asks who is there, unless that is known. */
  greet(): void {
    if (!this.adjacency) this.transmit(null, 0, { kind: 'hello' });
  }

  send(signal: Signal): void {
    if (this.adjacency) this.transmit(this.adjacency.nonce, ++this.adjacency.sent, signal);
  }

  round(): void {
    if (!this.adjacency) {
      if (++this.rounds % ROUNDS_BETWEEN_HELLOS === 0) this.greet();
    } else if (++this.adjacency.silentRounds < SILENT_ROUNDS_TO_FAIL) {
      this.send({ kind: 'keepalive' });
    } else {
      this.close('keepalives missed');
    }
  }

  close(reason: string): void {
    if (!this.adjacency) return;
    const { peer } = this.adjacency;
    // The link may still work in this direction.
    this.send({ kind: 'goodbye' });
    this.adjacency = undefined;
    this.nonce = newNonce();
    this.listener.down(peer, reason);
  }

  receive(frame: Buffer): void {
    const envelope = decodeSignal(frame, this.credentials.trusted);
    if (typeof envelope === 'string') this.refuse(envelope);
    else if (envelope.sender !== this.credentials.id) this.take(envelope);
  }

  private take(envelope: Envelope): void {
    const { sender, nonce, echo, signal } = envelope;
    if (echo === null) {
      // It may be a recording, so it is answered and forgotten.
      if (!this.adjacency) this.transmit(nonce, 0, { kind: 'hello' });
    } else if (echo !== this.nonce) {
      // A goodbye is answered with one, which finds the nonce changed.
      if (signal.kind !== 'goodbye') this.refuse('replayed');
    } else if (this.adjacency) {
      this.follow(this.adjacency, envelope);
    } else if (signal.kind !== 'goodbye') {
      this.adjacency = { peer: sender, nonce, sent: 0, received: 0, silentRounds: 0 };
      this.lastRefusal = undefined;
      this.listener.up(sender);
      this.follow(this.adjacency, envelope);
    }
  }

  private follow(adjacency: Adjacency, { sender, nonce, sequence, signal }: Envelope): void {
    if (signal.kind === 'hello') return;
    if (sender !== adjacency.peer || nonce !== adjacency.nonce || sequence <= adjacency.received) {
      this.refuse('replayed');
    } else if (signal.kind === 'goodbye') {
      this.close('the neighbour closed it');
    } else if (sequence > ++adjacency.received) {
      // Starting over tells each side everything again, so nothing needs to be retransmitted.
      this.close('a signal was lost');
      this.greet();
    } else {
      adjacency.silentRounds = 0;
      if (signal.kind !== 'keepalive') this.listener.signal(signal);
    }
  }

  /** Told once, so that a stream of bad frames cannot fill the log. */
  private refuse(reason: RefusalReason): void {
    if (reason !== this.lastRefusal) this.listener.refused(reason);
    this.lastRefusal = reason;
  }

  private transmit(echo: string | null, sequence: number, signal: Signal): void {
    const { id, privateKey } = this.credentials;
    this.listener.transmit(encodeSignal({ sender: id, nonce: this.nonce, echo, sequence, signal }, privateKey));
  }
}
