import type { StudyResult } from '../../orchestrator/study/study-result.js';
import type { CaseValues, SweepResult } from '../../orchestrator/sweep/sweep-result.js';
import { groupBy } from '../../protocols/group-by.js';
import { relabelled } from '../charts/relabelled.js';
import type { Cell } from '../tables/table.js';

const isSchemeKey = (key: string) => key.toLowerCase() === 'scheme';

/** What users' schemes call themselves, by their paths in the matrix. Schemes of one name keep their paths beside it. */
function schemeNames({ keys, runs }: SweepResult): Map<string, string> {
  const key = keys.find(isSchemeKey) ?? 'scheme';
  const names = [...groupBy(runs, ({ values }) => values[key] ?? '')].map(([path, own]) => ({
    path,
    name: own.find(({ result }) => result.schemeFile)?.result.schemeFile?.name ?? path,
  }));
  const isShared = (name: string) => names.filter((other) => other.name === name).length > 1;
  return new Map(
    names
      .filter(({ path, name }) => path && name !== path)
      .map(({ path, name }) => [path, isShared(name) ? `${name} (${path})` : name]),
  );
}

/** For showing. The CSV files keep the matrix's values, by which `compare` matches cases. */
export function withSchemeNames(sweep: SweepResult): SweepResult {
  const [key = 'scheme', names] = [sweep.keys.find(isSchemeKey), schemeNames(sweep)];
  const renamed = <Case extends { values: CaseValues }>(one: Case): Case => {
    const name = names.get(one.values[key] ?? '');
    return name ? { ...one, values: { ...one.values, [key]: name } } : one;
  };
  return { ...sweep, runs: sweep.runs.map(renamed), summary: sweep.summary.map(renamed) };
}

/** A study names its own series, so a scheme's path shows only where it is along the x axis. */
export function studyWithSchemeNames(study: StudyResult, sweep: SweepResult): StudyResult {
  const names = schemeNames(sweep);
  const label = (text: string) => names.get(text) ?? text;
  const labelled = (row: Cell[]) => row.map((cell) => (typeof cell === 'string' ? label(cell) : cell));
  return {
    ...study,
    figures: study.figures.map((figure) => relabelled(figure, label)),
    tables: study.tables.map((table) => ({ ...table, rows: table.rows.map(labelled) })),
  };
}
