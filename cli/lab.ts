import { Command } from 'commander';
import { InputError } from '../orchestrator/errors.js';
import { withShownNames } from '../orchestrator/scenario/shown-names.js';
import type { LabClient } from '../orchestrator/standing-lab/client.js';
import type { StandingLab } from '../orchestrator/standing-lab/messages.js';
import { EXIT } from './exit.js';
import { interruption } from './interruption.js';
import { changeNote, comparisonLine, labCondition, labDetails, labGreeting, labsTable } from './lab-summary.js';
import { withProgress } from './progress.js';
import { eventsTable, presentResult } from './result-summary.js';
import { type RunFlags, withRunOptions } from './run-options.js';
import { counted, printJson } from './table.js';
import { traceSummary } from './trace-summary.js';

interface LabFlags extends RunFlags {
  readonly name?: string;
  readonly at?: string;
  readonly keep?: boolean;
  readonly quick?: boolean;
  readonly now?: boolean;
  readonly frame?: string;
  readonly all?: boolean;
}

const EVENT_EXAMPLES = `
Examples:
  ibctl lab inject link-down S2 S3
  ibctl lab inject link-silent from S2 to S3
  ibctl lab inject link-set S2 S3 loss 30%
  ibctl lab inject link-flap S2 S3 period 200ms times 10
  ibctl lab inject add-link S2 S9
  ibctl lab inject controller-down leader
  ibctl lab inject add-switch S17 S3 S12
  ibctl lab inject campaign random 20
  ibctl lab inject 'together: [link-silent: [S1, S2], switch-down: S4]'`;

export function labCommand(): Command {
  const lab = new Command('lab')
    .enablePositionalOptions()
    .description('keep a lab running or stop its clock, look into it and break it by hand');
  const inLab = (name: string, description: string) =>
    lab.command(name).description(description).option('--name <lab>', 'which lab, when several are up');

  withRunOptions(lab.command('up'))
    .description("bootstrap, apply the scenario's events, then leave the lab running")
    .option('--name <lab>', "the lab's name (default: the scenario's)")
    .option(
      '--at <time>',
      "stop the clock this long after the controllers' start; if the file is a result, replay that run",
    )
    .option('--keep', 'leave the lab up even if the bootstrap or an event fails')
    .action(up);
  lab.command('list').description('list the labs that are up').option('--json', 'print JSON').action(list);
  inLab('status', "show a lab's controllers, switches and faults").option('--json', 'print JSON').action(status);
  inLab('exec', 'run a command in a switch, a controller or a host')
    .usage('[--name LAB] NODE [--] COMMAND...')
    .passThroughOptions()
    .argument('<node>', 'where to run it, such as S3 or C1')
    .argument('<command...>', 'the command and its arguments, such as ovs-vsctl show')
    .action(exec);
  inLab('inject', 'apply an event, wait until the network has settled and print what was measured')
    .argument('<event...>', 'any event of a scenario, as words or as YAML')
    .option('--json', 'print JSON')
    .addHelpText('after', EVENT_EXAMPLES)
    .action(inject);
  inLab('trace', "follow a frame through the switches' tables, rule by rule")
    .argument('<from>', 'the sender: a switch, a controller or a host')
    .argument('<to>', 'the receiver: another such node, or "leader"')
    .option(
      '--frame <kind>',
      'dhcp, arp, arp-reply, openflow, ssh, raft, ping, tcp:PORT or udp:PORT (default: chosen to suit the two nodes)',
    )
    .option('--all', 'show every copy of the frame')
    .option('--json', 'print JSON')
    .action(trace);
  inLab('step', 'advance the stopped clock of a lab on uml')
    .argument('<time>', 'how much lab time is to pass, such as 10ms')
    .option('--quick', 'do not replay the run from its start; what follows may then differ from that run')
    .option('--json', "print the lab's status as JSON")
    .action(step);
  inLab('down', 'take a lab down and write its result')
    .option('--now', 'do not play the rest of a scenario that --at has stopped')
    .option('--json', 'print the result as JSON')
    .action(down);
  return lab;
}

const client = () => import('../orchestrator/standing-lab/client.js');
const findLab = async (name: string | undefined) => (await client()).findLab(name);

async function readTime(text: string, place: string, leastMs: number): Promise<number> {
  const { duration } = await import('../protocols/duration.js');
  const { data, error } = duration(leastMs).safeParse(text);
  if (data !== undefined) return data;
  throw new InputError(`${place} ${JSON.stringify(text)}: the time must be ${error?.issues[0]?.message}.`);
}

async function sayIfChanged(lab: LabClient, before: StandingLab): Promise<void> {
  const after = before.clock?.exact ? await lab.status().catch(() => before) : before;
  const note = changeNote(before, after);
  if (note) console.error(note);
}

async function up(file: string, { name, out, json, backend, set = [], pcap, at, keep }: LabFlags): Promise<void> {
  const signal = interruption();
  const atMs = at === undefined ? undefined : await readTime(at, '--at', 0);
  const { readSource } = await import('../orchestrator/standing-lab/replay.js');
  const source = await readSource(file, set, atMs);
  const { launchLab } = await import('../orchestrator/standing-lab/launch.js');
  const outcome = await withProgress(
    (onProgress) => launchLab({ name, out, backend, pcap, atMs, keep, ...source }, signal, onProgress),
    (outcome) => 'lab' in outcome && !outcome.lab.failure,
    (text) => withShownNames(source.scenario.topology, text),
  );
  if (!('lab' in outcome)) presentResult(outcome.result, outcome.directory, json);
  else if (json) printJson(outcome.lab);
  else console.log(labGreeting(outcome.lab));
  if ('lab' in outcome && outcome.lab.failure) process.exitCode = EXIT.failed;
  if (signal.aborted && !('lab' in outcome)) process.exitCode = EXIT.interrupted;
}

async function list({ json }: LabFlags): Promise<void> {
  const labs = await (await client()).listLabs();
  if (json) printJson(labs);
  else console.log(labs.length > 0 ? labsTable(labs) : 'No lab is up.');
}

async function status({ name, json }: LabFlags): Promise<void> {
  const lab = await (await findLab(name)).status();
  if (json) printJson(lab);
  else console.log(labDetails(lab));
}

/** No program's name begins with a dash, so `--name` and `--` may still come between the node and the command. */
export function splitCommand(words: readonly string[]): { name?: string; command: string[] } {
  const [first = '', ...rest] = words;
  if (first === '--name') return { ...splitCommand(rest.slice(1)), name: rest[0] };
  if (first.startsWith('--name=')) return { ...splitCommand(rest), name: first.slice('--name='.length) };
  return { command: first === '--' ? rest : [...words] };
}

async function exec(node: string, words: string[], flags: LabFlags, self: Command): Promise<void> {
  const { name = flags.name, command } = splitCommand(words);
  if (words[0] === '--help' || words[0] === '-h') self.help();
  if (command.length === 0) self.error("error: missing required argument 'command'");
  const signal = interruption();
  const lab = await findLab(name);
  const before = await lab.status();
  const exitCode = await lab.exec(node, command, process, signal);
  await sayIfChanged(lab, before);
  process.exitCode = signal.aborted ? EXIT.interrupted : exitCode;
}

async function inject(words: string[], { name, json }: LabFlags): Promise<void> {
  const { eventFromWords } = await import('../orchestrator/standing-lab/event-words.js');
  const written = eventFromWords(words);
  const lab = await findLab(name);
  process.once('SIGINT', () => process.exit(EXIT.interrupted));
  const before = await lab.status();
  const names = before.network?.topology ?? {};
  const reword = (text: string) => withShownNames(names, text);
  try {
    const event = await withProgress((onProgress) => lab.inject(written, onProgress), undefined, reword);
    if (json) printJson(event);
    else console.log(`\n${eventsTable([event], names)}`);
  } catch (error) {
    // A mistake in the event is worded with the user's names already.
    if (error instanceof Error && error.name === 'LabFailure') error.message = reword(error.message);
    throw error;
  } finally {
    await sayIfChanged(lab, before);
  }
}

async function trace(from: string, to: string, { name, frame, all, json }: LabFlags): Promise<void> {
  const { readFrameKind } = await import('../orchestrator/measuring/trace/frame-kinds.js');
  const kind = frame === undefined ? undefined : readFrameKind(frame);
  const lab = await findLab(name);
  const found = await lab.trace({ from, to, kind });
  if (json) printJson(found);
  else console.log(traceSummary(found, (await lab.status()).network?.topology ?? {}, all));
  if (found.outcome === 'dropped' || found.outcome === 'loop') process.exitCode = EXIT.failed;
}

async function step(time: string, { name, quick = false, json }: LabFlags): Promise<void> {
  const ms = await readTime(time, 'step', 0.001);
  const lab = await findLab(name);
  process.once('SIGINT', () => process.exit(EXIT.interrupted));
  const after = await withProgress((onProgress) => lab.step({ ms, quick }, onProgress));
  if (json) printJson(after);
  else console.log(`\n${labCondition(after)}`);
}

async function down({ name, now, json }: LabFlags): Promise<void> {
  const { takeDown } = await client();
  const { ending, deadLabs, removedContainers } = await withProgress((onProgress) =>
    takeDown(name, { now, onProgress }),
  );
  for (const lab of deadLabs) console.error(`The process of the lab ${lab} was killed, so it has no result.`);
  if (removedContainers > 0) console.error(`Removed ${counted(removedContainers, 'container')} that a dead lab left.`);
  if (ending) presentResult(ending.result, ending.directory, json);
  else if (json) printJson(null);
  if (ending?.comparison) console.error(comparisonLine(ending.comparison));
}
