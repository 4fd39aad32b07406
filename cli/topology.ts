import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Command } from 'commander';
import { neighbours } from '../topologies/adjacency.js';
import { FileError, printable } from '../topologies/file-error.js';
import type { TopologySummary } from '../topologies/summary.js';
import { counted, formatTable, heading, printJson } from './table.js';

interface ShowOptions {
  json?: boolean;
  svg?: string;
  dot?: string;
}

export function topologyCommand(): Command {
  const topology = new Command('topology').description('list the built-in topologies, or inspect and draw one');
  topology.command('list').description('list the built-in topologies').option('--json', 'print JSON').action(list);
  topology
    .command('show')
    .description("print a topology's switches, links, diameter and connectivity")
    .argument('<name-or-file>', 'a built-in name, a Mininet spec, or a GML, GraphML, JSON, CSV or edge list file')
    .option('--json', 'print JSON')
    .option('--svg <file>', 'also draw it as SVG')
    .option('--dot <file>', 'also write it for Graphviz')
    .action(show);
  return topology;
}

async function list({ json }: { json?: boolean }): Promise<void> {
  const entries = (await import('../topologies/built-ins.js')).listTopologies();
  if (json) return printJson(entries);
  const rows = entries.map(({ name, example, description }) => [name, example, description]);
  console.log(formatTable([heading('name', 'example', 'shape'), ...rows], 'lll'));
  console.log('\nN counts the switches. A topology can also be a Mininet spec (linear,8  tree,2,3  torus,3,3)');
  console.log('or a file: GML, GraphML, node-link JSON, CSV or an edge list.');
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
  const { name, switches, links, labels, notes, degree, components } = summary;
  const labelled = (each: string) => (labels[each] ? `${each} (${printable(labels[each])})` : each);
  const largest = components.reduce((most, part) => (part.length > most.length ? part : most));
  const cutOff = components.filter((part) => part !== largest).flat();
  const figures = [
    ['connected', summary.connected ? 'yes' : `no, ${components.length} parts; cut off: ${some(cutOff.map(labelled))}`],
    ['diameter', summary.diameter === null ? 'none' : counted(summary.diameter, 'hop')],
    ['degree', `min ${degree.min}, mean ${degree.mean.toFixed(2)}, max ${degree.max}`],
    ['edge connectivity', `${summary.edgeConnectivity}`],
    ['node connectivity', `${summary.nodeConnectivity}`],
    ['bridge links', some(summary.bridges.map((link) => link.join('-')))],
    ['articulation switches', some(summary.articulationSwitches)],
  ];
  const hasLabels = Object.keys(labels).length > 0;
  const wiring = [
    heading('switch', 'label', 'linked to'),
    ...switches.map((each) => [
      each,
      printable(labels[each] ?? ''),
      neighbours(summary, each)
        .map((end) => end.name)
        .join(' '),
    ]),
  ].map((row) => (hasLabels ? row : row.toSpliced(1, 1)));
  return [
    `${printable(name)}: ${counted(switches.length, 'switch', 'switches')}, ${counted(links.length, 'link')}`,
    formatTable(figures, 'll'),
    formatTable(wiring, 'lll'),
    notes.map((note) => `Note: ${printable(note)}`).join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** The first few; `--json` has them all. */
function some(items: string[]): string {
  const shown = items.slice(0, 10).join(', ') || 'none';
  return items.length > 10 ? `${shown} and ${items.length - 10} more` : shown;
}
