import { mean } from 'simple-statistics';
import { formatMs, formatTable, heading } from '../cli/table.js';
import { besideBusyLoops, bootstrapRun, hostBoundAmong, slowdownsOf, type TimedRun } from './runs.js';

const LOOPS = 4;

const slowedRun = (settings: readonly string[]) => bootstrapRun(settings, 'netns');

type Condition = (settings: readonly string[], quiet: TimedRun) => Promise<TimedRun>;

const besideLoops: Condition = (settings) => besideBusyLoops(LOOPS, () => slowedRun(settings));
const CONDITIONS: Record<string, Condition> = {
  'auto, beside four busy loops': besideLoops,
  'twice that of auto': (settings, { environment }) =>
    slowedRun([...settings, `slowdown=${2 * (environment.slowdown ?? 1)}`]),
  '1, beside four busy loops': (settings, quiet) => besideLoops([...settings, 'slowdown=1'], quiet),
};

/** Each seed goes through all conditions in turn, so that a change in the host's speed meets them alike. */
async function rowsFor(
  runs: number,
  title: string,
  settings: readonly string[],
  figure: (run: TimedRun) => number | null,
  conditions: Record<string, Condition>,
): Promise<string[][]> {
  const series = new Map<string, TimedRun[]>(['auto', ...Object.keys(conditions)].map((name) => [name, []]));
  for (let seed = 1; seed <= runs; seed++) {
    const seeded = [...settings, `seed=${seed}`];
    const quiet = await slowedRun(seeded);
    series.get('auto')?.push(quiet);
    for (const [name, run] of Object.entries(conditions)) series.get(name)?.push(await run(seeded, quiet));
  }
  const meanOf = (results: readonly TimedRun[] = []) => mean(results.map((run) => figure(run) ?? NaN));
  return [...series].map(([name, results]) => [
    title,
    name,
    slowdownsOf(results),
    formatMs(meanOf(results)),
    `${(100 * (meanOf(results) / meanOf(series.get('auto')) - 1)).toFixed(1)}%`,
    hostBoundAmong(results),
    formatMs(mean(results.map(({ wallMs }) => wallMs))),
  ]);
}

const table = (figure: string, rows: readonly string[][]) =>
  formatTable([heading('Case', 'Slowdown', 'Factor', figure, 'Moved', 'Host-bound', 'Wall time'), ...rows], 'llrrrrr');

export async function benchClock(runs = 10): Promise<string> {
  const rows: string[][] = [];
  for (const scheme of ['hhc', 'wave']) {
    const coldStart = ({ metrics }: TimedRun) => metrics.coldStartMs;
    rows.push(...(await rowsFor(runs, `${scheme}, ring-16`, [`scheme=${scheme}`], coldStart, CONDITIONS)));
  }
  return table('Mean cold start', rows);
}

export async function benchDelay(runs = 3): Promise<string> {
  const settings = ['scheme=ibab', 'topology=line-50', 'controllers=1', 'links.delay=1ms'];
  const conditions = { 'auto, beside four busy loops': besideLoops };
  return table(
    'Mean GBCT',
    await rowsFor(runs, 'ibab, line-50, 1 ms', settings, (run) => run.metrics.gbctMs, conditions),
  );
}
