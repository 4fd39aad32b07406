import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { formatMs, formatTable, heading } from '../cli/table.js';
import type { Result } from '../orchestrator/results/result.js';
import { schemes } from '../schemes/registry.js';
import { medians, ratio } from './figures.js';

const MAIN = fileURLToPath(new URL('../cli/main.js', import.meta.url));
const SETUPS = [
  { topology: 'ring-16', replicas: 3 },
  { topology: 'cost266-bt', replicas: 1 },
  { topology: 'line-50', replicas: 1 },
];
/** The paper's 55 s would be all that hsw's figure shows. On line-50, wave is compared like for like. */
const optionsFor = (topology: string): Record<string, string> => ({
  hsw: 'options.rstpTimer=3s',
  ...(topology === 'line-50' && { wave: 'options.tls=false' }),
});

/** Runs the command as a user would. A run that fails ends the benchmark, and leaves its folder. */
async function timedRun(folder: string, settings: readonly string[]) {
  const flags = settings.flatMap((setting) => ['--set', setting]);
  const { stdout, durationMs } = await execa(process.execPath, [
    MAIN,
    'scenario',
    'run',
    'ring-16.yaml',
    '--json',
    '--out',
    folder,
    ...flags,
  ]);
  const { metrics }: Result = JSON.parse(stdout);
  return {
    commandMs: durationMs,
    gbctMs: metrics.gbctMs ?? NaN,
    sessionsMs: metrics.sessionsMs ?? NaN,
    fto: metrics.fto.mean ?? NaN,
  };
}

export async function benchCommand(runs: number): Promise<string> {
  const { gbctMs, commandMs } = await medians(runs, (folder) => timedRun(folder, []));
  return formatTable(
    [
      heading('ibctl scenario run ring-16.yaml', ''),
      ['GBCT', formatMs(gbctMs)],
      ['Whole command', formatMs(commandMs)],
    ],
    'lr',
  );
}

export async function benchSchemes(runs: number): Promise<string> {
  const rows = [heading('Topology', 'Scheme', 'Replicas', 'Sessions', 'GBCT', 'of hhc', 'Mean FTO', 'of hhc', '')];
  for (const { topology, replicas } of SETUPS) {
    let hhc: Awaited<ReturnType<typeof timedRun>> | undefined;
    for (const scheme of schemes.values()) {
      const controllers = scheme.refuse({ replicas, resilience: scheme.defaultResilience }) ? 1 : replicas;
      const option = optionsFor(topology)[scheme.name];
      const settings = [`topology=${topology}`, `scheme=${scheme.name}`, `controllers=${controllers}`, 'timeout=120s'];
      const figures = await medians(runs, (folder) => timedRun(folder, option ? [...settings, option] : settings));
      hhc ??= figures;
      const { sessionsMs, gbctMs, fto } = figures;
      rows.push([
        topology,
        scheme.name,
        String(controllers),
        formatMs(sessionsMs),
        formatMs(gbctMs),
        ratio(gbctMs, hhc.gbctMs),
        fto.toFixed(1),
        ratio(fto, hhc.fto),
        option ?? '',
      ]);
    }
  }
  return formatTable(rows, 'llrrrrrrl');
}
