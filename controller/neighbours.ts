import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { createInterface } from 'node:readline';
import type { Writable } from 'node:stream';
import { PROBE_IP } from '../protocols/control-plane.js';

const ATTEMPTS = 2;
/** Probes share the boot rules' meters with the replicas' own ARP, so they must be few. */
const PROBE_PERIOD_MS = 500;

interface Pin {
  readonly command: string;
  attempts: number;
  done(): void;
}

/** The kernel's ARP table for the controller's interface, through one long-lived `ip` process. */
export class Neighbours {
  private ip: Writable | undefined;
  private readonly pins: Pin[] = [];
  private readonly socket = createSocket('udp4').on('error', () => {});

  constructor(private readonly device: string) {}

  /** A switch that has no address yet cannot answer ARP, but must be sent its offer. */
  pin(ip: string, mac: string): Promise<void> {
    // `ip` says nothing on success, so a query that prints one line marks the end.
    const command = `neigh replace ${ip} lladdr ${mac} nud permanent dev ${this.device}\nroute get 127.0.0.1`;
    this.run(command);
    return new Promise((done) => this.pins.push({ command, attempts: 1, done }));
  }

  /** At uneven intervals, so that the replicas' probes do not keep meeting. */
  keepProbing(): void {
    this.probe();
    setTimeout(() => this.keepProbing(), PROBE_PERIOD_MS * (0.6 + 0.8 * Math.random()));
  }

  /** Makes the kernel broadcast one ARP request for the probe address, which the first switch shows to the leader. */
  probe(): void {
    this.socket.send('', 9, PROBE_IP, (error) => {
      if (!error) this.run(`neigh replace ${PROBE_IP} nud failed dev ${this.device}`);
    });
  }

  private run(command: string): void {
    this.ip ??= this.start();
    this.ip.write(`${command}\n`);
  }

  /** `ip` remembers the interface's index and exits when the kernel refuses it, as after the cable was replaced. */
  private start(): Writable {
    const ip = spawn('ip', ['-force', '-oneline', '-batch', '-'], { stdio: ['pipe', 'pipe', 'inherit'] });
    createInterface({ input: ip.stdout }).on('line', () => this.pins.shift()?.done());
    ip.on('close', () => {
      this.ip = undefined;
      if (this.pins[0] && ++this.pins[0].attempts > ATTEMPTS) this.pins.shift()?.done();
      for (const { command } of this.pins) this.run(command);
    });
    return ip.stdin.on('error', () => {});
  }
}
