import { provenancesOf, slowdownText } from '../sweep/provenance.js';
import type { SweepRun } from '../sweep/sweep-result.js';
import { isAtPrice, neverSettled } from './evidence.js';
import { LOOKS } from './looks.js';
import type { Paper } from './paper-file.js';

/** What a reader must know of how these runs were made and judged; a sentence each. */
export function describeMethod(runs: readonly SweepRun[], paper: Paper, isSequential: boolean): string[] {
  const count = (test: (run: SweepRun) => unknown) => runs.filter(test).length;
  const share = (part: number) => (part === runs.length ? 'All runs' : `${part} of the ${runs.length} runs`);
  const inRealTime = runs.filter(({ result }) => !result.environment.exact);
  const backends = [...new Set(inRealTime.map(({ result }) => result.environment.backend ?? 'no backend'))];
  const factors = new Set(inRealTime.map(({ result }) => result.environment.slowdown));
  const repeated = count(({ result }) => result.environment.host?.earlier?.length);
  const priced = count((run) => isAtPrice(run, paper));
  const unsettled = count((run) => neverSettled(run, paper));
  const sentences = [
    inRealTime.length > 0 &&
      `${share(inRealTime.length)} were made under ${backends.join(' or ')}, and not on uml, so none of those can be repeated exactly.`,
    factors.size > 1 &&
      `Their slowdown was ${slowdownText(provenancesOf(inRealTime))}, so computing was cheaper in some cases than in others.`,
    repeated > 0 && `${share(repeated)} were host-bound at first, and were made again more slowly.`,
    priced > 0 &&
      `${share(priced)} paid ${paper.price?.systemCall} a system call. That is fitted to ${paper.price?.fittedTo}`,
    unsettled > 0 &&
      `${share(unsettled)} never settled under overload. The time that each was waiting for counts as ending at its timeout, so those means are lower bounds.`,
    isSequential &&
      `Runs were added until the claims were decided. So a verdict counts a case up to ${LOOKS.slice(0, 5).join(', ')} or more repetitions, and its interval is one of 99% or more. Figures and tables have all runs, and 95% intervals.`,
  ];
  return sentences.filter((sentence) => sentence !== false);
}
