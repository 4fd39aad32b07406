import type { ReplicaContext } from '../index.js';
import { BEACON_PORT, REPLICA_BITS } from './pipeline.js';

const CALL = 'call';
const ANSWER = 'answer';
/** Below Linux's ephemeral ports. A port comes round again long after the switches have forgotten it. */
const SOURCE_PORTS = { first: 16_384, turns: 2048 } as const;
/** All that IP allows. It also ends a beacon that has got into a loop. */
const HOP_LIMIT = 255;

/**
 * A replica's beacons, from which switches learn the boot plane. A replica calls while it has no majority, and the
 * leader while it is waiting for someone. Each call is answered by the others, so that the plane leads to all of them.
 */
export class Beacons {
  /** Told of each beacon from another replica. */
  onHeard: (ip: string, calling: boolean) => void = () => {};
  readonly startedAt: number;
  private lastSentAt = -Infinity;
  private turn: number;

  constructor(
    private readonly replica: ReplicaContext,
    private readonly intervalMs: number,
  ) {
    this.startedAt = replica.clock.now();
    this.turn = Math.floor(replica.random() * SOURCE_PORTS.turns);
    replica.openUdp(BEACON_PORT, (message, { ip }) => this.hear(message.toString() === CALL, ip));
    const callIfAlone = () => replica.hasMajority() || this.call();
    callIfAlone();
    replica.clock.every(intervalMs, callIfAlone);
  }

  call(): void {
    this.send(CALL);
  }

  private hear(calling: boolean, ip: string): void {
    if (!this.replica.replicas.some((peer) => peer.ip === ip) || ip === this.replica.self.ip) return;
    this.onHeard(ip, calling);
    if (calling && this.replica.hasMajority() && this.replica.clock.now() - this.lastSentAt > this.intervalMs / 2)
      this.send(ANSWER);
  }

  /** From a new port each time: see the lock table's boot rule. A beacon that cannot leave is like one that is lost. */
  private send(text: string): void {
    const { self, replicas, broadcastIp, clock, openUdp } = this.replica;
    this.lastSentAt = clock.now();
    this.turn = (this.turn + 1) % SOURCE_PORTS.turns;
    const number = replicas.findIndex(({ name }) => name === self.name) + 1;
    const socket = openUdp(SOURCE_PORTS.first + (this.turn << REPLICA_BITS) + number);
    void socket.send(text, { ip: broadcastIp, port: BEACON_PORT, ttl: HOP_LIMIT });
    socket.close();
  }
}
