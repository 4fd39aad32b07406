import { listOf } from '../../orchestrator/scenario/document/key-error.js';
import type { CaseDifference } from '../../orchestrator/sweep/differences.js';
import { groupBy } from '../../protocols/group-by.js';
import type { Exhibits } from '../exhibits.js';
import type { Markup } from '../markup.js';
import { sentences } from '../metric-columns.js';
import { caseLabel } from '../names.js';
import { badge, type Tone } from '../page.js';
import { metricHeading, rounded } from '../quantities.js';
import { tabulate } from '../tables/table.js';

const MOST_CASES_NAMED = 4;
const TONES: Record<CaseDifference['verdict'], Tone> = {
  'beyond noise': 'good',
  'within noise': 'neutral',
  equal: 'neutral',
  'too few runs': 'doubtful',
};

function comparisonOf({ baseline: { key, value: base }, value }: CaseDifference): string {
  return `${caseLabel([[key, value]])} against ${caseLabel([[key, base]])}`;
}

/** Names a pair's case by the values that tell it from the other pairs'. */
function caseNamer(differences: readonly CaseDifference[]): (difference: CaseDifference) => string {
  const isCommon = ([key, value]: [string, string]) => differences.every(({ shared }) => shared[key] === value);
  return ({ shared }) => caseLabel(Object.entries(shared).filter((entry) => !isCommon(entry)));
}

export function differencesTable(
  differences: readonly CaseDifference[],
  remarks: string | null,
  exhibits: Exhibits,
): Markup | null {
  if (differences.length === 0) return null;
  const caseOf = caseNamer(differences);
  const paired = differences.filter((one) => one.paired).length;
  const method =
    paired === 0
      ? 'Welch’s t'
      : `Student’s t on pairs of runs with the same seed${paired < differences.length ? ', or else Welch’s t' : ''}`;
  const note = sentences(
    `Each difference is the first case’s mean minus the second’s, ± half the 95% confidence interval (${method}).`,
    'It is beyond noise if that interval excludes zero. By chance, one row in twenty reads so even where nothing differs.',
    remarks,
  );
  const table = tabulate({ id: 'differences', title: 'Differences between cases', note }, differences, [
    { heading: 'Metric', isKey: true, cell: ({ metric }) => metricHeading(metric) },
    { heading: 'Case', isKey: true, cell: (one) => caseOf(one) || null },
    { heading: 'Comparison', isKey: true, cell: comparisonOf },
    {
      heading: 'Difference',
      cell: ({ difference, margin }) => `${tidy(difference)}${margin === null ? '' : ` ± ${tidy(margin)}`}`,
    },
    {
      heading: 'Change (%)',
      cell: ({ difference, baselineMean }) => (baselineMean > 0 ? tidy((100 * difference) / baselineMean) : null),
    },
    { heading: 'Verdict', cell: ({ verdict, hostBound }) => `${verdict}${hostBound ? ', but host-bound' : ''}` },
  ]);
  return exhibits.table(table, (cell, column, row) => {
    const one = differences[row];
    return column === 'Verdict' && one ? badge(one.hostBound ? 'doubtful' : TONES[one.verdict], String(cell)) : null;
  });
}

const tidy = (value: number) => rounded(Number(value.toFixed(6)));

/** For the differences in one metric, such as `hsw against hhc: higher beyond noise (ring-4); within noise (ring-8).` */
export function differenceSentences(differences: readonly CaseDifference[]): string[] {
  const caseOf = caseNamer(differences);
  const outcome = ({ verdict, difference, hostBound }: CaseDifference) => {
    const direction = verdict === 'beyond noise' ? (difference > 0 ? 'higher, ' : 'lower, ') : '';
    return `${direction}${verdict}${verdict === 'too few runs' ? ' to tell' : ''}${hostBound ? ', but host-bound' : ''}`;
  };
  return [...groupBy(differences, comparisonOf)].map(([comparison, own]) => {
    const clauses = [...groupBy(own, outcome)].map(([words, alike]) => {
      if (own.length > 1 && alike.length === own.length) return `${words}, in all ${own.length} cases`;
      const names = alike.map(caseOf).filter(Boolean);
      const unambiguous = names.map((name) => name.replaceAll(', ', ' '));
      return names.length > 0 ? `${words} (${listOf(unambiguous, MOST_CASES_NAMED)})` : words;
    });
    return `${comparison}: ${clauses.join('; ')}.`;
  });
}
