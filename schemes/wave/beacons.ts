import { createSocket } from 'node:dgram';
import type { ReplicaContext } from '../scheme.js';
import { BeaconPort } from './pipeline.js';

export const BEACON_PERIOD_MS = 100;
const CALL = 'call';
const ANSWER = 'answer';

/**
 * A replica's beacons, from which switches learn the boot plane. A replica calls while it has no majority, and the
 * leader while it is waiting for someone. Each call is answered by the others, so that the plane leads to all of them.
 */
export class Beacons {
  /** Told of each beacon from another replica. */
  onHeard: (ip: string, calling: boolean) => void = () => {};
  private readonly socket = this.listenOn(BeaconPort.any);
  private lastSentAt = -Infinity;
  private ready = false;

  constructor(private readonly replica: ReplicaContext) {
    this.listenOn(BeaconPort.leader);
    this.socket.on('listening', () => {
      this.socket.setBroadcast(true);
      this.ready = true;
      const callIfAlone = () => replica.hasMajority() || this.send(CALL, BeaconPort.any);
      if (replica.replicas.length > 1) setInterval(callIfAlone, BEACON_PERIOD_MS);
    });
  }

  callAsLeader(): void {
    this.send(CALL, BeaconPort.leader);
  }

  private send(text: string, port: number): void {
    this.lastSentAt = performance.now();
    // A beacon that cannot leave is like one that is lost.
    if (this.ready) this.socket.send(text, port, this.replica.broadcastIp, () => {});
  }

  private listenOn(port: number) {
    const socket = createSocket('udp4', (message, { address }) => {
      if (address === this.replica.self.ip) return;
      const calling = message.toString() === CALL;
      this.onHeard(address, calling);
      if (calling && performance.now() - this.lastSentAt > BEACON_PERIOD_MS * 0.8) this.send(ANSWER, BeaconPort.any);
    });
    return socket.bind(port);
  }
}
