import { mean } from 'simple-statistics';
import { formatMs, formatTable, heading } from '../cli/table.js';
import { ratio } from './figures.js';
import { bootstrapRun, hostBoundAmong, publishedCases, slowdownsOf, type TimedRun, timedRun } from './runs.js';

const RING = ['links.delay=1ms', 'seed=1'];
const SIZES = [16, 100, 250];

async function sideBySide(): Promise<string> {
  const rows = [heading('ring-16, three replicas, 1 ms', 'netns', 'uml', 'Share', 'Slowdown of netns')];
  for (const scheme of ['hhc', 'wave']) {
    const netns = await timedRun([`scheme=${scheme}`, ...RING], 'netns');
    const uml = await timedRun([`scheme=${scheme}`, ...RING], 'uml');
    for (const [title, key] of [['wall time', 'wallMs'] as const, ['CPU time', 'cpuMs'] as const]) {
      const cells = [formatMs(netns[key]), formatMs(uml[key]), ratio(uml[key], netns[key])];
      rows.push([`${scheme}, ${title}`, ...cells, slowdownsOf([netns])]);
    }
  }
  return formatTable(rows, 'lrrrr');
}

async function bySize(): Promise<string> {
  const rows = [heading('wave, three replicas, 1 ms', 'Frames', '', 'Wall time', '', 'Memory', '')];
  const costOf = ({ wallMs, environment: { exact } }: TimedRun) =>
    [exact?.counts.frames ?? NaN, wallMs, exact?.memoryMiB ?? NaN] as const;
  let smallest: readonly number[] | undefined;
  for (const size of SIZES) {
    const cost = costOf(await timedRun(['scheme=wave', `topology=ring-${size}`, 'controllers=3', ...RING], 'uml'));
    const base = smallest ?? cost;
    smallest = base;
    const shown = [String(cost[0]), formatMs(cost[1]), `${cost[2]} MiB`];
    rows.push([`ring-${size}`, ...shown.flatMap((cell, at) => [cell, ratio(cost[at] ?? NaN, base[at] ?? NaN)])]);
  }
  return formatTable(rows, 'lrrrrrr');
}

/** What a run costs the host on uml, beside netns under `auto`, and as the network grows. One run each. */
export async function benchBackends(): Promise<string> {
  // The second table takes a quarter of an hour.
  console.log(`\n${await sideBySide()}`);
  return bySize();
}

/** Whether the two kinds of lab give the same times, where links and timers outweigh the computing. */
export async function benchAgreement(runs = 3): Promise<string> {
  const rows = [heading('Mean GBCT, ring-6, 10 ms', 'netns', 'uml', 'Share', 'Slowdown of netns', 'Host-bound')];
  for (const { name, settings } of publishedCases()) {
    const series = { netns: [] as TimedRun[], uml: [] as TimedRun[] };
    const lab = ['topology=ring-6', 'links.delay=10ms', 'datapath=userspace', ...settings];
    for (let seed = 1; seed <= runs; seed++)
      for (const backend of ['netns', 'uml'] as const)
        series[backend].push(await bootstrapRun([...lab, `seed=${seed}`], backend));
    const gbctMs = (results: readonly TimedRun[]) => mean(results.map(({ metrics }) => metrics.gbctMs ?? NaN));
    const [netns, uml] = [gbctMs(series.netns), gbctMs(series.uml)];
    const host = [slowdownsOf(series.netns), hostBoundAmong(series.netns)];
    rows.push([name, formatMs(netns), formatMs(uml), ratio(uml, netns), ...host]);
  }
  return formatTable(rows, 'lrrrrr');
}
