// What runs will take of this machine. A forecast starts from the scenarios, and learns from each run that has ended.
import { join } from 'node:path';
import { mean, sum } from 'simple-statistics';
import { neededMiB } from '../lab/backends/uml/memory.js';
import { hostPace } from './host-pace.js';
import { expectedCpuMs } from './lab-cost.js';
import type { Sweep } from './sweep-file.js';
import { finishedResult } from './sweep-folder.js';
import type { PlannedRun } from './sweep-result.js';

export class Forecast {
  private readonly modelMs: Map<string, number>;
  private readonly memoryMiB: Map<string, number>;
  private readonly tookMs = new Map<string, number[]>();

  /** `pace` is this machine's in earlier sweeps, which counts until a run of this one has ended. */
  constructor(
    { cases }: Sweep,
    private readonly pace?: number,
  ) {
    this.modelMs = new Map(cases.map(({ name, scenario }) => [name, expectedCpuMs(scenario)]));
    this.memoryMiB = new Map(cases.map(({ name, scenario }) => [name, neededMiB(scenario)]));
  }

  /** For this machine at its remembered pace, or for a cluster, of whose nodes that pace says nothing. */
  static of(sweep: Sweep, { slurm = false }: { readonly slurm?: boolean } = {}): Forecast {
    return new Forecast(sweep, slurm ? undefined : hostPace());
  }

  /** Whether some run of this sweep has ended. */
  get isMeasured(): boolean {
    return this.tookMs.size > 0;
  }

  get knowsMachine(): boolean {
    return this.isMeasured || this.pace !== undefined;
  }

  learn(run: PlannedRun, tookMs: number): void {
    this.tookMs.set(run.case, [...(this.tookMs.get(run.case) ?? []), tookMs]);
  }

  /** Learns from those of `runs` that the folder has, and returns the others. */
  learnFrom(directory: string, runs: readonly PlannedRun[]): PlannedRun[] {
    return runs.filter((run) => {
      const result = finishedResult(join(directory, run.id));
      if (result?.environment.wallMs) this.learn(run, result.environment.wallMs);
      return !result;
    });
  }

  /** With `jobs` labs at a time, each on a core of its own. */
  wallMs(runs: Iterable<PlannedRun>, jobs: number): number {
    const measured = new Map([...this.tookMs].map(([name, times]) => [name, mean(times)]));
    const modelOf = (name: string) => this.modelMs.get(name) ?? 0;
    const pace = this.isMeasured
      ? sum([...measured.values()]) / sum([...measured.keys()].map(modelOf))
      : (this.pace ?? 1);
    const each = [...runs].map((run) => measured.get(run.case) ?? pace * modelOf(run.case));
    return Math.max(sum(each) / jobs, ...each);
  }

  /** The most that `jobs` of these labs take together. */
  peakMiB(runs: readonly PlannedRun[], jobs: number): number {
    const each = runs.map((run) => this.memoryMiB.get(run.case) ?? 0);
    return sum(each.sort((a, b) => b - a).slice(0, jobs));
  }
}
