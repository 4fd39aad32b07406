import { Command } from 'commander';
import { shownName, withShownNames } from '../orchestrator/scenario/shown-names.js';
import { printable } from '../topologies/file-error.js';
import { interruption } from './interruption.js';
import { withProgress } from './progress.js';
import { presentResult } from './result-summary.js';
import { type RunFlags, setOption, withRunOptions } from './run-options.js';
import { counted, formatTable, paint, printJson } from './table.js';

export function scenarioCommand(): Command {
  const scenario = new Command('scenario').description('run, check and list scenarios');
  withRunOptions(scenario.command('run'))
    .description('build a lab, bootstrap it, apply the events, measure and tear down')
    .action(run);
  scenario
    .command('validate')
    .description('check a scenario without starting a lab (if its scheme is a file, that code is run)')
    .argument('<file>', "a scenario file or a bundled scenario's name")
    .addOption(setOption())
    .option('--json', 'print the scenario with every default filled in')
    .action(validate);
  scenario.command('list').description('list the bundled scenarios').option('--json', 'print JSON').action(list);
  scenario.command('schema').description('print the JSON Schema of scenario files, for editors').action(schema);
  return scenario;
}

async function run(file: string, { out, json, backend, set, pcap }: RunFlags): Promise<void> {
  const signal = interruption();
  const { loadScenario } = await import('../orchestrator/scenario/load.js');
  const scenario = loadScenario(file, set);
  const { claimDirectory } = await import('../orchestrator/results/folder.js');
  const { runScenario } = await import('../orchestrator/run/run-scenario.js');
  const directory = claimDirectory(out, scenario.name);
  const result = await withProgress(
    (onProgress) => runScenario(scenario, { directory, backend, pcap, signal, startedAt: 0, onProgress }),
    ({ status }) => status === 'passed',
    (text) => withShownNames(scenario.topology, text),
  );
  presentResult(result, directory, json);
}

async function validate(file: string, { set, json }: RunFlags): Promise<void> {
  const { loadScenario } = await import('../orchestrator/scenario/load.js');
  const { scenarioDocument } = await import('../orchestrator/scenario/document/document.js');
  const scenario = loadScenario(file, set);
  if (json) return printJson(scenarioDocument(scenario));
  const { topology, controllers, events } = scenario;
  const parts = [
    `${scenario.scheme} on ${counted(topology.switches.length, 'switch', 'switches')} and ${counted(topology.links.length, 'link')}`,
    `${counted(controllers.length, 'controller')} at ${controllers.map((name) => shownName(topology, name)).join(' ')}`,
    counted(events.length, 'event'),
  ];
  console.log(`${file} is ${paint('green', 'valid')}: ${parts.join(', ')}`);
  for (const note of topology.notes ?? []) console.log(`Note: ${printable(note)}`);
}

async function list({ json }: RunFlags): Promise<void> {
  const { bundledFiles } = await import('../orchestrator/scenario/bundled.js');
  const { readDocument } = await import('../orchestrator/scenario/document/source-document.js');
  const scenarios = [...bundledFiles()].map(([name, file]) => ({
    name,
    description: String(readDocument(file).value.description ?? '').trim(),
    file,
  }));
  if (json) return printJson(scenarios);
  const rows = scenarios.map(({ name, description }) => [paint('bold', name), description]);
  console.log(formatTable(rows, 'll'));
}

async function schema(): Promise<void> {
  const { scenarioJsonSchema } = await import('../orchestrator/scenario/schema.js');
  printJson(scenarioJsonSchema());
}
