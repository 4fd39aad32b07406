import { Command } from 'commander';
import { withShownNames } from '../orchestrator/scenario/shown-names.js';
import { EXIT } from './exit.js';
import { interruption } from './interruption.js';
import { labDetails, labGreeting, labsTable } from './lab-summary.js';
import { withProgress } from './progress.js';
import { eventsTable, presentResult } from './result-summary.js';
import { type RunFlags, withRunOptions } from './run-options.js';
import { counted, printJson } from './table.js';

interface LabFlags extends RunFlags {
  readonly name?: string;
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
    .description('keep a lab running, look into it and break it by hand');
  const inLab = (name: string, description: string) =>
    lab.command(name).description(description).option('--name <lab>', 'which lab, when several are up');

  withRunOptions(lab.command('up'))
    .description("bootstrap, apply the scenario's events, then leave the lab running")
    .option('--name <lab>', "the lab's name (default: the scenario's)")
    .action(up);
  lab.command('list').description('list the labs that are up').option('--json', 'print JSON').action(list);
  inLab('status', "show a lab's controllers, switches and faults").option('--json', 'print JSON').action(status);
  inLab('exec', 'run a command in a switch or a controller')
    .usage('[--name LAB] NODE [--] COMMAND...')
    .passThroughOptions()
    .argument('<node>', 'such as S3 or C1')
    .argument('<command...>', 'all that follows the node, such as ovs-vsctl show')
    .action(exec);
  inLab('inject', 'apply an event, wait until the network has settled and print what was measured')
    .argument('<event...>', 'any event of a scenario, as words or as YAML')
    .option('--json', 'print JSON')
    .addHelpText('after', EVENT_EXAMPLES)
    .action(inject);
  inLab('down', 'take a lab down and write its result').option('--json', 'print the result as JSON').action(down);
  return lab;
}

const client = () => import('../orchestrator/standing-lab/client.js');
const findLab = async (name: string | undefined) => (await client()).findLab(name);

async function up(file: string, { name, out, json, backend, set, pcap }: LabFlags): Promise<void> {
  const signal = interruption();
  const { loadScenario } = await import('../orchestrator/scenario/load.js');
  const scenario = loadScenario(file, set);
  const { launchLab } = await import('../orchestrator/standing-lab/launch.js');
  const outcome = await withProgress(
    (onProgress) => launchLab({ scenario, name, out, backend, pcap }, signal, onProgress),
    (outcome) => 'lab' in outcome,
    (text) => withShownNames(scenario.topology, text),
  );
  if (!('lab' in outcome)) presentResult(outcome.result, outcome.directory, json);
  else if (json) printJson(outcome.lab);
  else console.log(labGreeting(outcome.lab));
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
  const exitCode = await (await findLab(name)).exec(node, command, process, signal);
  process.exitCode = signal.aborted ? EXIT.interrupted : exitCode;
}

async function inject(words: string[], { name, json }: LabFlags): Promise<void> {
  const { eventFromWords } = await import('../orchestrator/standing-lab/event-words.js');
  const written = eventFromWords(words);
  const lab = await findLab(name);
  process.once('SIGINT', () => process.exit(EXIT.interrupted));
  const names = (await lab.status()).network?.topology ?? {};
  const reword = (text: string) => withShownNames(names, text);
  try {
    const event = await withProgress((onProgress) => lab.inject(written, onProgress), undefined, reword);
    if (json) printJson(event);
    else console.log(`\n${eventsTable([event], names)}`);
  } catch (error) {
    // A mistake in the event is worded with the user's names already.
    if (error instanceof Error && error.name === 'LabFailure') error.message = reword(error.message);
    throw error;
  }
}

async function down({ name, json }: LabFlags): Promise<void> {
  const { ending, deadLabs, removedContainers } = await (await client()).takeDown(name);
  for (const lab of deadLabs) console.error(`The process of the lab ${lab} was killed, so it has no result.`);
  if (removedContainers > 0) console.error(`Removed ${counted(removedContainers, 'container')} that a dead lab left.`);
  if (ending) presentResult(ending.result, ending.directory, json);
  else if (json) printJson(null);
}
