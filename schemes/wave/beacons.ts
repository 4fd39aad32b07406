import { createSocket } from 'node:dgram';
import type { ReplicaContext } from '../scheme.js';
import { BeaconPort } from './pipeline.js';

export const CALL_PERIOD_MS = 200;
const CALL = 'call';
const ANSWER = 'answer';

/**
 * A replica's beacons, from which switches learn the boot plane. A replica calls while it has no majority, and the
 * leader while it is waiting for someone. Each call is answered by the others, so that the plane leads to all of them.
 */
export class Beacons {
  /** Told of each beacon from another replica. */
  onHeard: (ip: string, calling: boolean) => void = () => {};
  private lastSentAt = -Infinity;

  constructor(private readonly replica: ReplicaContext) {
    for (const port of Object.values(BeaconPort)) this.listenOn(port);
    const callIfAlone = () => replica.hasMajority() || this.send(CALL, BeaconPort.replica);
    if (replica.replicas.length > 1) setInterval(callIfAlone, CALL_PERIOD_MS);
  }

  callAsLeader(): void {
    this.send(CALL, BeaconPort.leader);
  }

  private send(text: string, port: number): void {
    this.lastSentAt = performance.now();
    // From a new port each time: see the lock table's boot rule. A beacon that cannot leave is like one that is lost.
    const socket = createSocket('udp4').bind(() => {
      socket.setBroadcast(true);
      socket.send(text, port, this.replica.broadcastIp, () => socket.close());
    });
  }

  private listenOn(port: number): void {
    createSocket('udp4', (message, { address }) => {
      if (address === this.replica.self.ip) return;
      const calling = message.toString() === CALL;
      this.onHeard(address, calling);
      if (calling && this.replica.hasMajority() && performance.now() - this.lastSentAt > CALL_PERIOD_MS / 2)
        this.send(ANSWER, BeaconPort.replica);
    }).bind(port);
  }
}
