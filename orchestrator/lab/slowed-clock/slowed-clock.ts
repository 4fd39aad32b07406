// The clock of the netns and docker backends: real time divided by a factor, the slowdown. A preloaded library puts
// programs on it, and the host is watched to tell whether the factor was large enough.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { MachineError } from '../../errors.js';
import type { HostSample } from '../../results/host-report.js';
import type { Result } from '../../results/result.js';
import type { Scenario, TrafficSettings } from '../../scenario/scenario.js';
import { programIn, type RealTimeBackend } from '../backends/backend.js';
import type { HostLoad, NodeClock, RunMoments } from '../clock.js';
import { AT_ONCE } from '../turns.js';
import { HostWatch } from './host-watch.js';
import { leastRetransmissionMs, RETRANSMISSION_SYSCTL, tcpSysctls } from './kernel-timers.js';
import type { SlowedClockOptions } from './options.js';
import { Pauses } from './pauses.js';
import { busyShare, SATURATED, saturationNote } from './saturation.js';
import { BACKGROUND_MS, samplesBackground } from './strain.js';
import { TimeScale } from './time-scale.js';
import { judgeHost } from './verdict.js';

const toThousandths = (_: string, value: unknown) => (typeof value === 'number' ? Number(value.toFixed(3)) : value);

async function chooseSlowdown({ clock }: RealTimeBackend, host: HostWatch, { slowdown = 1 }: SlowedClockOptions) {
  if ('library' in clock) return typeof slowdown === 'number' ? slowdown : slowdown(await host.measureSpeed());
  if (typeof slowdown !== 'number' || slowdown === 1) return 1;
  throw new MachineError(`The lab's clock cannot be slowed ${slowdown} times here: ${clock.obstacle}`);
}

export class SlowedClock implements NodeClock {
  /** How many times slower than real time the nodes live. */
  readonly slowdown: number;
  /** Why the lab runs in real time whatever was wished, if it does. */
  readonly clockObstacle: string | undefined;
  readonly pauses: Pauses;

  private constructor(
    private readonly backend: RealTimeBackend,
    private readonly host: HostWatch,
    private readonly scale: TimeScale,
    private readonly hasRetransmissionSysctl: boolean,
  ) {
    this.slowdown = scale.slowdown;
    this.pauses = new Pauses(() => this.now());
    this.clockObstacle = 'obstacle' in backend.clock ? backend.clock.obstacle : undefined;
  }

  static async start(backend: RealTimeBackend, seed: number, options: SlowedClockOptions): Promise<SlowedClock> {
    const sysctl = `/proc/sys/${RETRANSMISSION_SYSCTL.replaceAll('.', '/')}`;
    const [host, found] = await Promise.all([
      backend.spawnOnHost(programIn(backend, 'orchestrator/lab/slowed-clock/watcher.js')).then(HostWatch.of),
      backend.patchPanel.run([`[ ! -e ${sysctl} ] || echo present`]),
    ]);
    try {
      const library = 'library' in backend.clock ? backend.clock.library : undefined;
      const scale = new TimeScale(await chooseSlowdown(backend, host, options), host.facts, seed, library);
      host.start(scale.slowdown, options.stallLimitMs);
      return new SlowedClock(backend, host, scale, found.includes('present'));
    } catch (error) {
      host.stop();
      throw error;
    }
  }

  /** Probes must not keep the switches from the work that is being timed, so their rate is level in real time. */
  get probeCrossingsPerSecond() {
    return Math.max(8000, 2000 * this.slowdown);
  }

  get room() {
    return this.host.facts;
  }

  /** A switch's boot sleeps on the lab's clock, so a slower one leaves room for more of them. */
  get bootsAtOnce() {
    return AT_ONCE * Math.ceil(this.slowdown / 8);
  }

  get sysctls() {
    return tcpSysctls(this.slowdown, this.hasRetransmissionSysctl);
  }

  get shellCommands() {
    return [this.host.tagCommand];
  }

  get tcpCommands() {
    const { slowdown } = this;
    return slowdown === 1 || this.hasRetransmissionSysctl ? [] : [`slow-tcp ${leastRetransmissionMs(slowdown)}`];
  }

  now(): number {
    return this.scale.fromHostMonotonic(this.backend.now());
  }

  realMs(labMs: number): number {
    return labMs * this.slowdown;
  }

  fromNodeTimeOfDay(node: string, timeOfDayMs: number): number {
    return this.scale.fromNodeTimeOfDay(node, timeOfDayMs);
  }

  labTimeOfDay(stampMs: number): number {
    return this.scale.labTimeOfDay(stampMs);
  }

  environment(node: string): Record<string, string> {
    return this.scale.environment(node);
  }

  /** How the host's cores have been used, up to now. */
  hostSamples(): Promise<readonly HostSample[]> {
    return this.host.samples();
  }

  /** Gives the verdict a sample of the probes' own load. */
  async beforeEvent(pause: (labMs: number) => Promise<void>): Promise<void> {
    if (!samplesBackground(this.slowdown)) return;
    await this.hostSamples();
    await pause(BACKGROUND_MS);
    await this.hostSamples();
  }

  async hostLoadSince(from: number, traffic: TrafficSettings): Promise<HostLoad> {
    const cpuBusy = busyShare(await this.hostSamples(), from, this.now());
    return { cpuBusy, note: (cpuBusy ?? 0) > SATURATED ? saturationNote(traffic, this.slowdown) : undefined };
  }

  judge(result: Result, scenario: Scenario, moments: RunMoments): Promise<void> {
    return judgeHost(result, scenario, this, moments);
  }

  async close(logDirectory: string): Promise<void> {
    this.pauses.close();
    const samples = this.host.stop().map((sample) => `${JSON.stringify(sample, toThousandths)}\n`);
    // A full disk is reported by whoever writes the result.
    if (samples.length > 0) await writeFile(join(logDirectory, 'host.jsonl'), samples.join('')).catch(() => {});
  }
}
