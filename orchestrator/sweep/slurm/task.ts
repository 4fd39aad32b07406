// What a node of the cluster runs: `task.js BATCH INDEX` makes a task's runs, and `task.js BATCH` checks that it could.
import { existsSync } from 'node:fs';
import { MachineError } from '../../errors.js';
import { backendForFolder } from '../../lab/backends/choose-backend.js';
import { runScenario } from '../../run/run-scenario.js';
import { EXTERNAL } from '../../scenario/keys/external-options.js';
import { runSweep } from '../run-sweep.js';
import { readBatch } from './batch.js';

async function work(file: string, index: string | undefined): Promise<void> {
  const { sweep, directory, tasks } = readBatch(file);
  const scenarios = sweep.cases.map(({ scenario }) => scenario);
  const unseen = scenarios.find(({ scheme, folder }) => scheme === EXTERNAL && !existsSync(folder));
  if (unseen) throw new MachineError(`It cannot see ${unseen.folder}. Move the sweep's files to a shared file system.`);
  await backendForFolder(scenarios.slice(0, 1), 'uml', undefined);
  if (index === undefined) return;
  // Slurm's warning before it kills a job.
  const ending = new AbortController();
  process.on('SIGTERM', () => ending.abort());
  const { signal } = ending;
  await runSweep(sweep, tasks[Number(index)] ?? [], {
    directory,
    signal,
    runScenario: (scenario, runDirectory) => runScenario(scenario, { directory: runDirectory, backend: 'uml', signal }),
    onRunEnd: ({ run, result }) => console.log(`${run.id} ${result?.status ?? 'refused'}`),
  });
}

await work(process.argv[2] ?? '', process.argv[3]).catch((error) => {
  console.error(error instanceof MachineError ? error.message : error);
  process.exitCode = 1;
});
