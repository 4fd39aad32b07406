import { Command, Option } from 'commander';
import type { Prerequisite } from '../orchestrator/lab/backends/prerequisite.js';
import type { BackendName } from '../orchestrator/lab/lab.js';
import { EXIT } from './exit.js';
import { formatTable, paint, printJson } from './table.js';

async function examineNetns(): Promise<Prerequisite[]> {
  const { netnsPrerequisites } = await import('../orchestrator/lab/backends/netns/prerequisites.js');
  if (process.platform !== 'linux') return netnsPrerequisites();
  const { clockPrerequisite } = await import('../orchestrator/lab/slowed-clock/library.js');
  const { systemPackage } = await import('../orchestrator/lab/backends/host-programs.js');
  const [needed, clock, nftables] = await Promise.all([
    netnsPrerequisites(),
    clockPrerequisite(),
    systemPackage('nftables', ['nft']),
  ]);
  return [
    ...needed,
    { ...clock, without: 'labs still run, in real time' },
    { ...nftables, without: 'labs still run, but duplicated paths carry more frames' },
  ];
}

const EXAMINATIONS: Record<BackendName, () => Promise<Prerequisite[]>> = {
  uml: async () => (await import('../orchestrator/lab/backends/uml/prerequisites.js')).umlPrerequisites(),
  netns: examineNetns,
  docker: async () => (await import('../orchestrator/lab/backends/docker/prerequisites.js')).dockerPrerequisites(),
};

function rowsOf({ name, met, outdated, without, detail, mend }: Prerequisite): string[][] {
  if (met) return [[paint('green', 'ok'), name, detail]];
  return [
    [
      paint(without ? 'yellow' : 'red', outdated ? 'too old' : 'missing'),
      name,
      without ? `${detail}; ${without}` : detail,
    ],
    ['', '', `mend: ${mend}`],
  ];
}

async function doctor(options: { backend?: BackendName; json?: boolean }): Promise<void> {
  const names = options.backend ? [options.backend] : (['uml', 'netns', 'docker'] as const);
  const backends = await Promise.all(
    names.map(async (name) => {
      const prerequisites = await EXAMINATIONS[name]();
      return { name, ready: prerequisites.every(({ met, without }) => met || without !== undefined), prerequisites };
    }),
  );
  const chosen = backends.find(({ ready }) => ready)?.name ?? null;
  if (chosen === null) process.exitCode = EXIT.unfitMachine;
  if (options.json) return printJson({ chosen, backends });
  for (const { name, ready, prerequisites } of backends) {
    console.log(paint('bold', `The ${name} backend ${ready ? 'is ready' : 'cannot run here'}`));
    console.log(`${formatTable(prerequisites.flatMap(rowsOf), 'lll')}\n`);
  }
  if (!options.backend) console.log(chosen ? `Runs will use ${chosen}.` : 'Mend one of the backends to run a lab.');
}

export function doctorCommand(): Command {
  return new Command('doctor')
    .description('check what this machine lacks to run a lab, and say how to mend it')
    .addOption(new Option('--backend <name>', 'check only this backend').choices(Object.keys(EXAMINATIONS)))
    .option('--json', 'print the findings as JSON')
    .action(doctor);
}
