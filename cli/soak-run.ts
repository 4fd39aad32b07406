import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { InputError } from '../orchestrator/errors.js';
import { backendForFolder } from '../orchestrator/lab/backends/choose-backend.js';
import type { BackendName } from '../orchestrator/lab/lab.js';
import { giveToCaller } from '../orchestrator/results/ownership.js';
import { runScenario } from '../orchestrator/run/run-scenario.js';
import { FAULT_KINDS } from '../orchestrator/scenario/change.js';
import { caseScenario, drawCase } from '../orchestrator/soak/cases.js';
import { runSoak } from '../orchestrator/soak/run-soak.js';
import { DATAPATHS, type SoakSettings } from '../orchestrator/soak/settings.js';
import { readSoak, SoakFolder, type SoakRun } from '../orchestrator/soak/soak-folder.js';
import { duration } from '../protocols/duration.js';
import { schemes } from '../schemes/registry.js';
import { printable } from '../topologies/file-error.js';
import { EXIT } from './exit.js';
import { counted, formatTable, heading, paint, printJson, shellWord } from './table.js';

export interface SoakFlags extends Partial<Omit<SoakSettings, 'datapaths'>> {
  readonly runs: number;
  readonly budget?: string;
  readonly shrink: boolean;
  readonly jobs: number;
  readonly out?: string;
  readonly backend?: BackendName;
  readonly json?: boolean;
}

export async function conductSoak(flags: SoakFlags, signal: AbortSignal): Promise<void> {
  const deadline = performance.now() + budgetMs(flags.budget);
  const earlier = readSoak(flags.out);
  const asked = settingsOf(flags, earlier?.settings);
  // A scheme or a setting that cannot work is refused before anything starts.
  const samples = asked.schemes.map((_, index) => caseScenario(drawCase(asked, index + 1)));
  const begunOnUml = flags.backend ? undefined : earlier?.onUml;
  const { onUml, ...wish } = await backendForFolder(samples, flags.backend, begunOnUml);
  // Only uml has both datapaths.
  const settings = onUml && !earlier ? { ...asked, datapaths: [...DATAPATHS] } : asked;
  const folder = new SoakFolder(flags.out, settings, onUml);
  const { directory } = folder;
  try {
    console.error(`Soak of seed ${settings.seed}: ${counted(flags.runs, 'run')} into ${directory}`);
    await runSoak(folder, {
      runs: flags.runs,
      jobs: flags.jobs,
      hasRoom: onUml ? undefined : async () => true,
      shrinks: flags.shrink,
      isOver: () => signal.aborted || performance.now() > deadline,
      runScenario: (scenario, into) =>
        runScenario(scenario, { directory: into, ...wish, signal, labsAtOnce: flags.jobs }),
      onRun: (run) => console.error(runLine(run, flags.runs)),
      onTrial: ({ run }, events, failed) =>
        console.error(
          `    run ${run} with ${counted(events, 'event')} ${failed ? 'fails too' : 'does not fail in the same way'}`,
        ),
    });
  } finally {
    folder.close();
    giveToCaller(directory);
  }

  const runs = folder.runs.filter(({ run }) => run <= flags.runs);
  const failed = runs.filter(({ failure }) => failure).length;
  const left = flags.runs - runs.length;
  process.exitCode = signal.aborted && left > 0 ? EXIT.interrupted : failed > 0 ? EXIT.failed : EXIT.passed;
  if (flags.json) printJson({ directory, settings, passed: runs.length - failed, failed, left, runs });
  else if (runs.length > 0)
    console.log(`\n${[tally(runs), ...runs.flatMap((run) => failureText(run, directory))].join('\n\n')}`);
  if (left > 0) {
    const command = `ibctl soak --runs ${flags.runs} --out ${shellWord(directory)}`;
    console.error(`${counted(left, 'run')} still to make. To resume: ${command}`);
  }
}

function budgetMs(text: string | undefined): number {
  if (text === undefined) return Infinity;
  const { data, error } = duration(1000).safeParse(text);
  if (error) throw new InputError(`--budget ${text}: expected ${error.issues[0]?.message}.`);
  return data;
}

/** What the flags leave open is as the folder was begun, or else the default. */
function settingsOf(flags: SoakFlags, earlier: SoakSettings | undefined): SoakSettings {
  const builtIn = (name: string) => (schemes.has(name.toLowerCase()) ? name.toLowerCase() : name);
  return {
    seed: flags.seed ?? earlier?.seed ?? randomInt(2 ** 31),
    schemes:
      flags.schemes?.map(builtIn) ??
      earlier?.schemes ??
      [...schemes.values()].flatMap(({ name, management }) => (management ? [] : name)),
    maxSwitches: flags.maxSwitches ?? earlier?.maxSwitches ?? 12,
    steps: flags.steps ?? earlier?.steps ?? 6,
    faults: flags.faults ?? earlier?.faults ?? [...FAULT_KINDS],
    datapaths: earlier?.datapaths ?? [],
    set: flags.set ?? earlier?.set ?? [],
  };
}

function describe({ scheme, network, replicas, resilience, datapath }: SoakRun): string {
  const forwarding = datapath ? `, ${datapath} datapath` : '';
  return printable(`${scheme} on ${network}, ${counted(replicas, 'replica')}, ${resilience}${forwarding}`);
}

function runLine(run: SoakRun, of: number): string {
  const verdict = run.failure ? paint('red', 'failed', process.stderr) : paint('green', 'passed', process.stderr);
  return `  ${run.run}/${of} ${verdict}  ${describe(run)}, ${counted(run.events, 'event')}${run.hostBound ? ' (host-bound)' : ''}`;
}

function tally(runs: readonly SoakRun[]): string {
  const rows = [...new Set(runs.map(({ scheme }) => scheme))].map((name) => {
    const own = runs.filter(({ scheme }) => scheme === name);
    const sum = (figure: (run: SoakRun) => unknown) => `${own.reduce((total, run) => total + Number(figure(run)), 0)}`;
    const figures = [sum((run) => run.failure !== null), sum((run) => run.hostBound), sum((run) => run.events)];
    return [printable(name), `${own.length}`, ...figures, sum((run) => run.promised)];
  });
  return formatTable([heading('scheme', 'runs', 'failed', 'host-bound', 'events', 'within k'), ...rows], 'lrrrrr');
}

function failureText(run: SoakRun, directory: string): string[] {
  if (!run.failure) return [];
  const { events, reason, scenario, folder } = run.failure;
  const shown = (path: string) => shellWord(join(directory, path));
  const lines = [
    `Run ${run.run}, ${describe(run)}, fails with ${events} of its ${counted(run.events, 'event')}:`,
    ...reason.split('\n').map((line) => `  ${printable(line)}`),
    `  Logs:   ${shown(folder)}`,
    `  Replay: ibctl scenario run ${shown(scenario)}`,
  ];
  return [lines.join('\n')];
}
