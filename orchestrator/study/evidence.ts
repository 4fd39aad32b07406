import { mean, sum } from 'simple-statistics';
import { isHostBound } from '../sweep/provenance.js';
import { isSuperseded } from '../sweep/revised-study.js';
import { selects } from '../sweep/selector.js';
import type { SweepResult, SweepRun } from '../sweep/sweep-result.js';
import { TIMED_FLOWS } from '../workloads/traffic/flows.js';
import { type Paper, priceUs } from './paper-file.js';

/**
 * The share of the host's cores that other programs and the hypervisor may have had. Beside a busy lab, an otherwise
 * idle host shows up to a sixth, probably for the kernel's own threads.
 */
const MOST_TAKEN = 0.2;

/**
 * A host-bound run tells of the host, and so of nothing that a paper claims. The exception is a paper that measured
 * its own machine's CPUs, if the lab had at least as many in lab time, and had them to itself.
 */
export function isEvidence(run: SweepRun, { cpus }: Paper): boolean {
  if (!isHostBound(run)) return true;
  const { cores, slowdown = 1, host } = run.result.environment;
  return (
    cpus !== undefined && cores * slowdown >= cpus && host !== undefined && host.others + host.stolen <= MOST_TAKEN
  );
}

export function isAtPrice({ result }: SweepRun, paper: Paper): boolean {
  return result.environment.exact !== undefined && result.environment.exact.systemCallUs === priceUs(paper);
}

/** The seconds that a bootstrapped network of one of the paper's `overloads` was given in vain. */
function timeoutOf({ values, result }: SweepRun, { overloads }: Paper): number | undefined {
  const isOverload = overloads.some((selector) => selects(selector, values));
  if (!isOverload || result.status !== 'failed' || !result.network.bootstrapped) return undefined;
  const seconds = / within ([\d.]+) s\b/.exec(result.reason ?? '')?.[1];
  return seconds === undefined ? undefined : Number(seconds);
}

export const neverSettled = (run: SweepRun, paper: Paper): boolean => timeoutOf(run, paper) !== undefined;

/**
 * Leaving out a run that never settled would flatter the overloaded network. So the time that it was waiting for
 * counts as if it had ended at the timeout, which is the least that it can be. One whose clock never started stays unmeasured.
 */
function withTimeout(run: SweepRun, paper: Paper): SweepRun {
  const seconds = timeoutOf(run, paper);
  if (seconds === undefined) return run;
  const { metrics, events, switches, traffic, reason = '' } = run.result;
  const [timeoutMs, last] = [1000 * seconds, events.findLast(({ atMs }) => atMs !== null)];
  const endMs = (last?.atMs ?? 0) + timeoutMs;
  const joins = switches.flatMap(({ added, observedMs, readyMs }) =>
    added && observedMs !== null ? (readyMs ?? endMs) - observedMs : [],
  );
  const reached = {
    // It is the mean of several flows, of which the later ones were never tried.
    ...(reason.startsWith('The new flow') && {
      flowSetupMs: (sum(traffic?.flowSetupMs ?? []) + timeoutMs) / TIMED_FLOWS,
    }),
    ...(last && last.settledMs === null && { settledMs: timeoutMs }),
    ...(joins.length > 0 && { textMs: mean(joins) }),
  };
  return { ...run, result: { ...run.result, metrics: { ...metrics, ...reached } } };
}

/** The runs of the study's present cases, as its figures and claims read them. */
export function currentRuns({ runs, missing }: Pick<SweepResult, 'runs' | 'missing'>, paper: Paper) {
  return { runs: runs.filter((run) => !isSuperseded(run)).map((run) => withTimeout(run, paper)), missing };
}
