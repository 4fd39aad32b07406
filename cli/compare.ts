import { Command, InvalidArgumentError } from 'commander';
import type { Comparison, Difference } from '../orchestrator/sweep/comparison.js';
import { listOf } from '../orchestrator/wording.js';
import { printable } from '../topologies/file-error.js';
import { EXIT } from './exit.js';
import { collect } from './run-options.js';
import { counted, formatTable, heading, paint, printJson } from './table.js';

interface CompareFlags {
  readonly threshold: number;
  readonly metric?: string[];
  readonly json?: boolean;
}

const COLOURS = {
  regression: 'red',
  improvement: 'green',
  unsure: 'yellow',
  same: 'dim',
  'too few runs': 'yellow',
  'host-bound': 'yellow',
} as const;

export function compareCommand(): Command {
  return new Command('compare')
    .description('compare two sweeps, and exit 1 if the candidate has a new failure or is significantly worse')
    .argument('<baseline>', "the reference sweep's folder, or a folder with only its runs.csv")
    .argument('<candidate>', 'the folder of the sweep to test against the baseline')
    .option('--threshold <percent>', 'ignore changes below this percentage', parsePercent, 5)
    .option('--metric <path>', 'compare only this metric; may be repeated', collect)
    .option('--json', 'print JSON')
    .action(run);
}

function parsePercent(text: string): number {
  if (!/^\d+(\.\d+)?%?$/.test(text)) throw new InvalidArgumentError('Give a percentage, such as 10.');
  return Number.parseFloat(text);
}

async function run(baseline: string, candidate: string, { threshold, metric, json }: CompareFlags): Promise<void> {
  const { readSamples } = await import('../orchestrator/sweep/samples.js');
  const { compare } = await import('../orchestrator/sweep/comparison.js');
  const { rounded } = await import('../orchestrator/sweep/statistics.js');
  const options = { threshold: threshold / 100, metrics: metric };
  const comparison = compare(await readSamples(baseline), await readSamples(candidate), options);
  process.exitCode = comparison.regressed ? EXIT.failed : EXIT.passed;
  if (json) return printJson(comparison);

  const isNotable = ({ verdict, change, p }: Difference) =>
    p === null ? Math.abs(change ?? 0) > options.threshold : verdict !== 'same';
  const rows = comparison.differences
    .filter(isNotable)
    .map((one) => [
      paint(COLOURS[one.verdict], one.verdict),
      printable(one.case),
      one.metric,
      ...[one.baseline, one.candidate].map((mean) => (mean === null ? '' : `${rounded(mean)}`)),
      one.change === null ? '' : `${one.change > 0 ? '+' : ''}${Math.round(one.change * 100)}%`,
      one.p === null ? '' : one.p < 0.0001 ? '<0.0001' : one.p.toFixed(4),
    ]);
  const columns = heading('verdict', 'case', 'metric', 'baseline', 'candidate', 'change', 'p');
  if (rows.length > 0) console.log(`${formatTable([columns, ...rows], 'lllrrrr')}\n`);
  console.log(conclusions(comparison).map(printable).join('\n'));
}

function exactConclusions({ pairs, moved }: Comparison['exact']): string[] {
  if (pairs === 0) return [];
  const alike = `${counted(pairs, 'pair')} of exact runs with the same seed and versions`;
  if (moved.length === 0) return [`No figure moved in ${alike}.`];
  return [
    `Figures moved in ${moved.reduce((sum, one) => sum + one.pairs, 0)} of ${alike}. Such runs have no noise, so each move has a cause:`,
    ...moved.map(({ case: name, metrics, unexplained }) => {
      const cause = unexplained
        ? "The code of ibctl and of the scheme is the same too, so an external controller's files have changed, or this is a bug in ibctl"
        : 'The code of ibctl or of the scheme has changed';
      return `  ${name}: ${listOf(metrics)}. ${cause}.`;
    }),
  ];
}

function conclusions({ differences, newFailures, warnings, regressed, provenance, exact }: Comparison): string[] {
  const count = (verdict: Difference['verdict']) => differences.filter((one) => one.verdict === verdict).length;
  const [untested, unsure] = [count('too few runs'), count('unsure')];
  const tested = differences.length - untested - count('host-bound');
  const more = 'Resume both sweeps with a larger --repetitions.';
  const outcome = regressed
    ? `Worse: ${counted(count('regression'), 'regression')} beyond noise, ${counted(newFailures.length, 'new failure')}.`
    : tested > 0
      ? `No new failure, and no regression beyond noise in ${counted(tested, 'comparison')}.`
      : 'No new failure. No metric could be tested.';
  return [
    `Baseline: ${provenance.baseline}.`,
    `Candidate: ${provenance.candidate}.`,
    ...newFailures.map(
      (one) => `New failure: ${one.case} failed ${one.candidate} runs, against ${one.baseline} before.`,
    ),
    ...warnings,
    ...exactConclusions(exact),
    ...(count('host-bound') > 0
      ? [
          `Resume the host-bound sweep with --redo-host-bound on an idle machine, or use a larger slowdown. ${counted(count('host-bound'), 'comparison')} had only host-bound runs on one side.`,
        ]
      : []),
    ...(untested > 0
      ? [
          `${more} Too few repetitions for ${counted(untested, 'comparison')}: a test needs at least 2 runs on each side, and 5 are better.`,
        ]
      : []),
    ...(unsure > 0
      ? [`${more} Among ${tested} comparisons, chance could explain the ${counted(unsure, 'change')} marked "unsure".`]
      : []),
    outcome,
  ];
}
