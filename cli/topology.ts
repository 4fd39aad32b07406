import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { MachineError } from '../orchestrator/errors.js';
import { neighbours } from '../topologies/adjacency.js';
import { delayOf } from '../topologies/distance.js';
import { FileError, firstFew, printable } from '../topologies/file-error.js';
import type { Topology } from '../topologies/graph.js';
import { shownDatapathId } from '../topologies/identities.js';
import type { TopologySummary } from '../topologies/summary.js';
import { counted, formatTable, heading, printJson } from './table.js';

interface ShowOptions {
  json?: boolean;
  svg?: string;
  dot?: string;
}

interface ImportFlags {
  out: string;
  topo?: string;
  /** In seconds. */
  timeout: number;
}

const IMPORT_HELP = `
This command RUNS the script, and is the only one that does. The script runs without root (under sudo, as the user who
called sudo) and without a network, but it can read and write that user's files: import only scripts that you trust.
It needs python3, for scripts in Python 2 too. Mininet need not be installed, since a stand-in takes its place.`;

export function topologyCommand(): Command {
  const topology = new Command('topology').description(
    'list the built-in topologies, inspect and draw one, or import one',
  );
  topology.command('list').description('list the built-in topologies').option('--json', 'print JSON').action(list);
  topology
    .command('show')
    .description("print a topology's switches, links, diameter and connectivity")
    .argument('<name-or-file>', 'a built-in name, a Mininet spec, or a file in a format that "topology list" names')
    .option('--json', 'print JSON')
    .option('--svg <file>', 'also draw it as SVG')
    .option('--dot <file>', 'also write it for Graphviz')
    .action(show);
  topology
    .command('import')
    .description('run a Mininet script, without root or a network, and save its network as a topology file')
    .argument('<script>', 'a Python file with "topos", a subclass of Topo, or a Mininet() that it fills')
    .argument('[arguments...]', "the script's own arguments, after --")
    .requiredOption('--out <file>', 'the JSON file to write')
    .option('--topo <name,args>', 'which of its topologies to build, as for "mn --topo"')
    .addOption(new Option('--timeout <seconds>', 'stop the script after this long').default(10).argParser(seconds))
    .addHelpText('after', IMPORT_HELP)
    .action(importScript);
  return topology;
}

function seconds(text: string): number {
  const amount = Number(text.replace(/s$/i, ''));
  if (amount > 0 && amount <= 3600) return amount;
  throw new InvalidArgumentError('Give a number of seconds, up to 3600.');
}

async function importScript(
  script: string,
  scriptArguments: string[],
  { out, topo, timeout }: ImportFlags,
): Promise<void> {
  const { ConfinementError, importMininetScript } = await import('../topologies/mininet-script/import-script.js');
  const topology = await importMininetScript(script, { topo, scriptArguments, timeoutMs: timeout * 1000 }).catch(
    (error: unknown) => {
      throw error instanceof ConfinementError ? new MachineError(error.message) : error;
    },
  );
  save(out, `${JSON.stringify(topology, null, 2)}\n`, script);
  console.log([`${printable(out)}: ${sizeOf(topology)}`, ...(topology.notes ?? []).map(noteLine)].join('\n'));
}

async function list({ json }: { json?: boolean }): Promise<void> {
  const entries = (await import('../topologies/built-ins.js')).listTopologies();
  if (json) return printJson(entries);
  const rows = entries.map(({ name, example, description }) => [name, example, description]);
  console.log(formatTable([heading('name', 'example', 'shape'), ...rows], 'lll'));
  console.log('\nN counts the switches. A topology can also be a Mininet spec (linear,8  tree,2,3  torus,3,3)');
  console.log('or a file: GML, GraphML, GEXF, node-link JSON, CSV, an edge or adjacency list, DOT, Pajek, SNDlib,');
  console.log('Rocketfuel, REPETITA, BRITE, MiniEdit or containerlab. "ibctl topology import" takes Mininet scripts.');
}

async function show(nameOrFile: string, { json, svg, dot }: ShowOptions): Promise<void> {
  const { resolveTopology } = await import('../topologies/catalogue.js');
  const { summarise } = await import('../topologies/summary.js');
  const topology = resolveTopology(nameOrFile, '.');
  if (svg !== undefined || dot !== undefined) {
    const { toDot, toSvg } = await import('../topologies/drawing.js');
    if (svg === dot) throw new FileError(`${svg}`, 'named for both --svg and --dot. Give each its own file');
    const source = join(dirname(nameOrFile), topology.name);
    if (svg !== undefined) save(svg, toSvg(topology), source);
    if (dot !== undefined) save(dot, toDot(topology), source);
  }
  const summary = summarise(topology);
  if (json) printJson(summary);
  else console.log(describe(summary));
}

function save(path: string, content: string, source: string): void {
  try {
    const [existing, input] = [path, source].map((file) => statSync(file, { throwIfNoEntry: false }));
    if (existing && existing.ino === input?.ino && existing.dev === input.dev)
      throw new Error('it is the topology itself');
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  } catch (error) {
    throw new FileError(path, `cannot be written (${(error as Error).message}). Name another file`);
  }
}

function describe(summary: TopologySummary): string {
  const { name, labels, notes, degree, components } = summary;
  const shown = (each: string) => printable(labels[each] ?? each);
  const labelled = (each: string) => (labels[each] ? `${each} (${printable(labels[each])})` : each);
  const largest = components.reduce((most, part) => (part.length > most.length ? part : most));
  const cutOff = components.filter((part) => part !== largest).flat();
  const figures = [
    ['connected', summary.connected ? 'yes' : `no, ${components.length} parts; cut off: ${some(cutOff.map(labelled))}`],
    ['diameter', summary.diameter === null ? 'none' : counted(summary.diameter, 'hop')],
    ['degree', `min ${degree.min}, mean ${degree.mean.toFixed(2)}, max ${degree.max}`],
    ['edge connectivity', `${summary.edgeConnectivity}`],
    ['node connectivity', `${summary.nodeConnectivity}`],
    ['bridge links', some(summary.bridges.map((link) => link.map(shown).join('-')))],
    ['articulation switches', some(summary.articulationSwitches.map(shown))],
    ...factRows(summary),
  ];
  return [
    `${printable(name)}: ${sizeOf(summary)}`,
    formatTable(figures, 'll'),
    wiringTable(summary),
    hostTable(summary),
    notes.map(noteLine).join('\n'),
    howToUseFacts(summary),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** Whoever sees a file's delays listed will expect a run to have them. */
function howToUseFacts({ linkFacts }: TopologySummary): string {
  const offered = [
    { what: 'delays', setting: 'delay: distance', has: linkFacts.some((facts) => delayOf(facts)) },
    { what: 'bandwidths', setting: 'bandwidth: file', has: linkFacts.some((facts) => facts.bitsPerSecond) },
  ].filter(({ has }) => has);
  if (offered.length === 0) return '';
  const what = offered.map((each) => each.what).join(' and ');
  const settings = offered.map((each) => each.setting).join(', ');
  return `A run uses these ${what} only if its scenario says "links: {${settings}}".`;
}

function wiringTable(summary: TopologySummary): string {
  const { switches, links, labels, datapathIds, ports } = summary;
  const shown = (each: string) => printable(labels[each] ?? each);
  const separator = Object.keys(labels).length > 0 || ports.length > 0 ? ', ' : ' ';
  const rows = switches.map((each) => {
    const ends = neighbours(summary, each).map(({ name, link }) => {
      const port = ports[link]?.[links[link]?.indexOf(each) ?? 0];
      return port === undefined ? shown(name) : `${shown(name)} (port ${port})`;
    });
    const id = datapathIds[each];
    return [each, printable(labels[each] ?? ''), id ? shownDatapathId(id) : '', ends.join(separator)];
  });
  return tableOf(['switch', 'label', 'datapath id', 'linked to'], rows);
}

function hostTable({ hosts, labels }: TopologySummary): string {
  const rows = hosts.map(({ name, at, port = '', ip = '', mac = '' }) =>
    [name, labels[at] ?? at, `${port}`, ip, mac].map(printable),
  );
  return rows.length > 0 ? tableOf(['host', 'switch', 'port', 'address', 'MAC'], rows) : '';
}

/** Without the columns that are empty. */
function tableOf(titles: string[], rows: string[][]): string {
  const filled = titles.map((_, column) => rows.some((row) => row[column]));
  const kept = (row: string[]) => row.filter((_, column) => filled[column]);
  return formatTable([heading(...kept(titles)), ...rows.map(kept)], 'l'.repeat(titles.length));
}

function sizeOf({ switches, links, hosts = [] }: Topology): string {
  const size = `${counted(switches.length, 'switch', 'switches')}, ${counted(links.length, 'link')}`;
  return hosts.length > 0 ? `${size}, ${counted(hosts.length, 'host')}` : size;
}

function noteLine(note: string): string {
  return `Note: ${printable(note)}`;
}

/** The range of each kind of fact that any link has. */
function factRows({ links, linkFacts }: TopologySummary): string[][] {
  const kinds: [string, string, (number | undefined)[]][] = [
    ['link delays', 'ms', linkFacts.map((facts) => delayOf(facts))],
    ['link lengths', 'km', linkFacts.map(({ lengthKm }) => lengthKm)],
    ['link bandwidths', 'Mbit/s', linkFacts.map(({ bitsPerSecond }) => bitsPerSecond && bitsPerSecond / 1e6)],
    ['link losses', '%', linkFacts.map(({ lossPercent }) => lossPercent)],
  ];
  return kinds.flatMap(([title, unit, all]) => {
    const values = all.filter((value) => value !== undefined);
    if (values.length === 0) return [];
    const ends = new Set([Math.min(...values), Math.max(...values)].map((value) => Number(value.toPrecision(4))));
    const coverage = values.length < links.length ? `, for ${values.length} of ${links.length} links` : '';
    return [[title, `${[...ends].join(' to ')} ${unit}${coverage}`]];
  });
}

/** The first few; `--json` has them all. */
function some(items: string[]): string {
  return firstFew(items) || 'none';
}
