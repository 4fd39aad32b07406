import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { createInterface } from 'node:readline';
import { PROBE_IP } from '../protocols/control-plane.js';

/** The kernel's ARP table for the controller's interface, through one long-lived `ip` process. */
export class Neighbours {
  private readonly ip = spawn('ip', ['-force', '-oneline', '-batch', '-'], { stdio: ['pipe', 'pipe', 'ignore'] });
  private readonly waiting: (() => void)[] = [];
  private readonly socket = createSocket('udp4');

  constructor(private readonly device: string) {
    createInterface({ input: this.ip.stdout }).on('line', () => this.waiting.shift()?.());
    this.socket.on('error', () => {});
  }

  /** A switch that has no address yet cannot answer ARP, but must be sent its offer. */
  pin(ip: string, mac: string): Promise<void> {
    // `ip` says nothing on success, so a query that prints one line marks the end.
    this.ip.stdin.write(`neigh replace ${ip} lladdr ${mac} nud permanent dev ${this.device}\nroute get 127.0.0.1\n`);
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  /** At uneven intervals, so that the replicas' probes do not keep meeting. */
  keepProbing(periodMs: () => number): void {
    this.probe();
    setTimeout(() => this.keepProbing(periodMs), periodMs() * (0.6 + 0.8 * Math.random()));
  }

  /** Makes the kernel broadcast one ARP request for the probe address, which the first switch shows to the leader. */
  probe(): void {
    this.socket.send('', 9, PROBE_IP, () => this.ip.stdin.write(`neigh delete ${PROBE_IP} dev ${this.device}\n`));
  }
}
