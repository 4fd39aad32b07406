// The orchestrator in a lab's own kernel. It does the same whoever listens, since all that it does is part of the run.
import { once } from 'node:events';
import { existsSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize } from 'node:v8';
import { MachineError } from '../../errors.js';
import { GUEST, JOB_FILES } from '../../lab/backends/uml/paths.js';
import { alarm } from '../../lab/backends/uml/standstill.js';
import { createUmlLab } from '../../lab/backends/uml/uml-lab.js';
import type { Environment } from '../../results/result.js';
import { Experiment } from '../experiment.js';
import { Attendant } from './attendant.js';
import type { Job, Message } from './job.js';

const STOP_POLL_MS = 50;

const { scenario, datapath, usersPath, stop, ...options }: Job = deserialize(
  readFileSync(join(GUEST.job, JOB_FILES.job)),
);
const messages = openSync(join(GUEST.job, JOB_FILES.messages), 'a');
const tell = (message: Message) => writeFileSync(messages, `${JSON.stringify(message)}\n`);

const interruption = new AbortController();
setInterval(() => existsSync(join(GUEST.job, JOB_FILES.stop)) && interruption.abort(), STOP_POLL_MS);

const capture = (name: string, interfaceIndexes: readonly number[]) => tell({ capture: name, interfaceIndexes });
const start = new EventTarget();
const rung = once(start, 'start').then(() => alarm(stop?.atMs));
const experiment = new Experiment(
  scenario,
  { ...options, directory: GUEST.result, signal: interruption.signal, onProgress: (progress) => tell({ progress }) },
  {
    host: { startedAt: '', environment: () => ({ versions: {} }) as Environment },
    createLab: (labOptions) => createUmlLab({ datapath, usersPath, capture }, labOptions),
    keep: (soFar) => tell({ soFar }),
    onStart: () => start.dispatchEvent(new Event('start')),
  },
);
const thrown: unknown = await (stop
  ? new Attendant(experiment, interruption, (report) => tell({ report })).attend(stop, rung)
  : experiment.play().catch((error) => error));
const endedMs = experiment.elapsedMs();
const { result, error } = await experiment.finish(thrown, { untouched: !stop && thrown === undefined });
tell({ result, endedMs, ...(error instanceof MachineError && { machineError: error.message }) });
process.exit(0);
