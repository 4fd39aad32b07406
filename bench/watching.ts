import { formatMs, formatTable, heading } from '../cli/table.js';
import { runScenario } from '../orchestrator/run/run-scenario.js';
import { loadScenario } from '../orchestrator/scenario/load.js';
import { medians, startCpuCount } from './figures.js';
import { publishedCases } from './runs.js';

/** What it costs to watch sessions, tables and links from outside. */
export async function benchWatching(runs = 3): Promise<string> {
  const rows = [heading('ring-16, slowdown 2', 'CPU time', 'Unwatched', 'Added')];
  for (const { name, settings } of publishedCases()) {
    const scenario = loadScenario('ring-16.yaml', [...settings, 'controllers=1', 'slowdown=2', 'seed=1']);
    const cost = async (directory: string, watchOutside: boolean) => {
      const cpuSoFar = startCpuCount();
      const { status, reason } = await runScenario(scenario, { directory, watchOutside });
      if (status !== 'passed') throw new Error(`${directory}: ${reason}`);
      return cpuSoFar();
    };
    const { watched, unwatched } = await medians(runs, async (folder) => ({
      watched: await cost(`${folder}/watched`, true),
      unwatched: await cost(`${folder}/unwatched`, false),
    }));
    rows.push([name, formatMs(watched), formatMs(unwatched), `${(100 * (watched / unwatched - 1)).toFixed(1)}%`]);
  }
  return formatTable(rows, 'lrrr');
}
