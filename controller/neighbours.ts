import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { createInterface } from 'node:readline';
import type { Writable } from 'node:stream';
import { macToNumber } from '../protocols/addresses.js';
import { PROBE_IP } from '../protocols/control-plane.js';
import type { Random } from '../topologies/random.js';

const ATTEMPTS = 2;
/** Ends a probe before the kernel repeats it. */
const PROBE_LIFE_MS = 60;
const EAGER_PERIOD_MS = 50;
const EAGER_MS = 400;
/**
 * Probes share meters with the ARP that an election needs, so a replica without a leader sends fewer. It must send some:
 * there may be a leader that cannot give it a path without knowing its port.
 */
const TURNS_WITHOUT_LEADER = 4;

interface Pin {
  readonly command: string;
  attempts: number;
  done(): void;
}

/** The kernel's ARP table for the controller's interface, through one long-lived `ip` process. */
export class Neighbours {
  private ip: Writable | undefined;
  private readonly pins: Pin[] = [];
  private eagerUntil = 0;
  private eager: NodeJS.Timeout | undefined;
  private probeEnd: NodeJS.Timeout | undefined;
  /** Both by switch id. */
  private readonly leased = new Map<string, string>();
  private readonly chosenMacs = new Map<string, string>();

  /** With `followsArp`, an entry is only a first guess, which the kernel checks and ARP replaces. */
  constructor(
    private readonly device: string,
    private readonly followsArp = false,
  ) {}

  ownMac(): string {
    return readFileSync(`/sys/class/net/${this.device}/address`, 'utf8').trim();
  }

  reachAt(switchId: string, mac: string): void {
    macToNumber(mac);
    if (this.chosenMacs.get(switchId) === mac) return;
    this.chosenMacs.set(switchId, mac);
    const ip = this.leased.get(switchId);
    if (ip) void this.pin(ip, switchId);
  }

  /** For a lease from an earlier leader. What ARP has taught since is better than a guess. */
  recall(ip: string, switchId: string): void {
    if (this.followsArp) this.leased.set(switchId, ip);
    else void this.pin(ip, switchId);
  }

  /** A switch that has no address yet cannot answer ARP, but must be sent its offer. */
  pin(ip: string, switchId: string): Promise<void> {
    this.leased.set(switchId, ip);
    const entry = `lladdr ${this.chosenMacs.get(switchId) ?? switchId} nud ${this.followsArp ? 'stale' : 'permanent'}`;
    // `ip` says nothing on success, so a query that prints one line marks the end.
    const command = `neigh replace ${ip} ${entry} dev ${this.device}\nroute get 127.0.0.1`;
    this.run(command);
    return new Promise((done) => this.pins.push({ command, attempts: 1, done }));
  }

  /** At uneven intervals, so that the replicas' probes do not keep meeting. */
  keepProbing(periodMs: number, random: Random, hasLeader: () => boolean, turn = 1): void {
    if (hasLeader() || turn % TURNS_WITHOUT_LEADER === 0) this.probe();
    setTimeout(() => this.keepProbing(periodMs, random, hasLeader, turn + 1), periodMs * (0.6 + 0.8 * random()));
  }

  /** For a switch that has just connected. It may be this controller's own, and will report probes once it has rules. */
  probeSoon(): void {
    this.eagerUntil = performance.now() + EAGER_MS;
    this.eager ??= setInterval(() => {
      this.probe();
      if (performance.now() < this.eagerUntil) return;
      clearInterval(this.eager);
      this.eager = undefined;
    }, EAGER_PERIOD_MS);
  }

  /**
   * Makes the kernel send one ARP request for the probe address, which the first switch shows to the leader. It goes to
   * this controller's own MAC address, so a switch that still bridges does not pass it on.
   */
  probe(): void {
    const mac = networkInterfaces()[this.device]?.[0]?.mac;
    if (!mac) return;
    const stop = `neigh replace ${PROBE_IP} nud failed dev ${this.device}`;
    this.run(`${stop}\nneigh replace ${PROBE_IP} lladdr ${mac} nud probe dev ${this.device}`);
    clearTimeout(this.probeEnd);
    this.probeEnd = setTimeout(() => this.run(stop), PROBE_LIFE_MS);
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
