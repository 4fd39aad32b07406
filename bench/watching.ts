import { formatMs, formatTable, heading } from '../cli/table.js';
import { readCoreTimes } from '../orchestrator/lab/slowed-clock/proc.js';
import { runScenario } from '../orchestrator/run/run-scenario.js';
import { loadScenario } from '../orchestrator/scenario/load.js';
import { schemes } from '../schemes/registry.js';
import { medians } from './figures.js';

/** The CPU time of the whole machine, so that the kernel's and the orchestrator's share count too. */
async function cpuMsOf(work: () => Promise<unknown>): Promise<number> {
  const [before, startedAt] = [readCoreTimes(), performance.now()];
  await work();
  const { cores, idleMs, stolenMs } = readCoreTimes();
  return cores * (performance.now() - startedAt) - (idleMs - before.idleMs) - (stolenMs - before.stolenMs);
}

/** What it costs to watch sessions, tables and links from outside. */
export async function benchWatching(runs = 3): Promise<string> {
  const rows = [heading('ring-16, slowdown 2', 'CPU time', 'Unwatched', 'Added')];
  for (const name of schemes.keys()) {
    const timer = name === 'hsw' ? ['options.rstpTimer=3s'] : [];
    const scenario = loadScenario('ring-16.yaml', [
      `scheme=${name}`,
      'controllers=1',
      'slowdown=2',
      'seed=1',
      ...timer,
    ]);
    const cost = (directory: string, watchOutside: boolean) =>
      cpuMsOf(async () => {
        const { status, reason } = await runScenario(scenario, { directory, watchOutside });
        if (status !== 'passed') throw new Error(`${directory}: ${reason}`);
      });
    const { watched, unwatched } = await medians(runs, async (folder) => ({
      watched: await cost(`${folder}/watched`, true),
      unwatched: await cost(`${folder}/unwatched`, false),
    }));
    rows.push([name, formatMs(watched), formatMs(unwatched), `${(100 * (watched / unwatched - 1)).toFixed(1)}%`]);
  }
  return formatTable(rows, 'lrrr');
}
