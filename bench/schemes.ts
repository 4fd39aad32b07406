import { median } from 'simple-statistics';
import { formatMs, formatTable, heading } from '../cli/table.js';
import { overSeeds, publishedCases, type TimedRun } from './runs.js';

const DELAY_MS = 1;
const DELAY = `links.delay=${DELAY_MS}ms`;

const medianOf = (runs: readonly TimedRun[], figure: (run: TimedRun) => number | null | undefined) =>
  median(runs.map((run) => figure(run) ?? NaN));
const readyMs = ({ metrics }: TimedRun) => metrics.outside?.readyMs;

export async function benchCommand(runs = 3): Promise<string> {
  const results = await overSeeds(runs, []);
  return formatTable(
    [
      heading('ibctl scenario run ring-16.yaml', ''),
      ['GBCT', formatMs(medianOf(results, ({ metrics }) => metrics.gbctMs))],
      ['Whole command, in wall time', formatMs(medianOf(results, ({ wallMs }) => wallMs))],
    ],
    'lr',
  );
}

/** Every scheme on ring-16 with 1 ms links, with three replicas where it takes them. */
export async function benchSchemes(runs = 3): Promise<string> {
  const titles = ['Ready', 'Least', 'Most', 'Own account', 'Frames', 'Idle frames/s', 'Mean FTO'];
  const rows = [heading('Scheme', 'Replicas', ...titles)];
  for (const { name, replicas, settings } of publishedCases()) {
    const results = await overSeeds(runs, [...settings, DELAY]);
    const times = results.map((run) => readyMs(run) ?? NaN);
    rows.push([
      name,
      String(replicas),
      ...[median(times), Math.min(...times), Math.max(...times)].map(formatMs),
      formatMs(medianOf(results, ({ metrics }) => metrics.coldStartMs)),
      medianOf(results, ({ metrics }) => metrics.overhead?.bootstrapFrames).toFixed(0),
      medianOf(results, ({ metrics }) => metrics.overhead?.idleFramesPerSecond).toFixed(0),
      medianOf(results, ({ metrics }) => metrics.fto.mean).toFixed(1),
    ]);
  }
  return formatTable(rows, 'lrrrrrrrr');
}

/** No scheme can be quicker than a few round trips to the farthest switch. The controller's own cable has no delay. */
export async function benchRoundTrips(runs = 3): Promise<string> {
  const rows = [heading('line-50, 1 ms links', 'Round trip', 'GBCT', 'Round trips', 'Ready', 'Round trips')];
  for (const scheme of ['wave', 'ibab']) {
    const results = await overSeeds(runs, [`scheme=${scheme}`, 'topology=line-50', 'controllers=1', DELAY]);
    const roundTripMs = medianOf(
      results,
      ({ switches }) => 2 * DELAY_MS * (Math.max(...switches.map(({ hops }) => hops ?? NaN)) - 1),
    );
    const times = [medianOf(results, ({ metrics }) => metrics.gbctMs), medianOf(results, readyMs)];
    const cells = times.flatMap((ms) => [formatMs(ms), (ms / roundTripMs).toFixed(1)]);
    rows.push([scheme, formatMs(roundTripMs), ...cells]);
  }
  return formatTable(rows, 'lrrrrr');
}
