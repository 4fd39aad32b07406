import { FileError, quoted } from '../file-error.js';
import { line, numberedGraph, type Pair, range } from '../generators.js';
import type { Topology } from '../graph.js';
import { checkSize } from '../limits.js';

interface Shape {
  /** Mininet's parameters in its order, each with its default (if any) and its least value. */
  readonly parameters: readonly { name: string; fallback?: number; least: number }[];
  readonly example: string;
  readonly size: (first: number, second: number) => number;
  readonly links: (first: number, second: number) => Pair[];
}

const HOSTS_PER_SWITCH = { name: 'n', fallback: 1, least: 0 };
const ONE_SWITCH = { parameters: [{ name: 'k', fallback: 2, least: 0 }], size: () => 1, links: () => [] };

const SHAPES = new Map<string, Shape>([
  ['minimal', { ...ONE_SWITCH, parameters: [], example: 'minimal' }],
  ['single', { ...ONE_SWITCH, example: 'single,3' }],
  ['reversed', { ...ONE_SWITCH, example: 'reversed,3' }],
  [
    'linear',
    {
      parameters: [{ name: 'k', fallback: 2, least: 1 }, HOSTS_PER_SWITCH],
      example: 'linear,8',
      size: (k) => k,
      links: line,
    },
  ],
  [
    'tree',
    {
      parameters: [
        { name: 'depth', fallback: 1, least: 1 },
        { name: 'fanout', fallback: 2, least: 1 },
      ],
      example: 'tree,2,3',
      size: treeSize,
      links: tree,
    },
  ],
  [
    'torus',
    {
      parameters: [{ name: 'x', least: 3 }, { name: 'y', least: 3 }, HOSTS_PER_SWITCH],
      example: 'torus,3,3',
      size: (rows, columns) => rows * columns,
      links: torus,
    },
  ],
]);

export const MININET_EXAMPLES = [...SHAPES.values()].map(({ example }) => example);

/** The switches of what `mn --topo SPEC` builds, numbered as there; undefined if `spec` names none of its shapes. */
export function mininetTopology(spec: string): Topology | undefined {
  const [kind = '', ...values] = spec.split(',').map((part) => part.trim().toLowerCase());
  const shape = SHAPES.get(kind);
  if (!shape) return undefined;
  const refuse = (problem: string) => new FileError(spec, `${problem}. Write it like ${shape.example}`);

  const given = new Map<string, number>();
  for (const [position, value] of values.entries()) {
    const [, name = shape.parameters[position]?.name, digits] = /^(?:(\w+)\s*=\s*)?(\d+)$/.exec(value) ?? [];
    if (!digits) throw refuse(`${quoted(value)} is not a whole number`);
    if (!name || given.has(name) || !shape.parameters.some((parameter) => parameter.name === name)) {
      throw refuse(`Mininet's ${kind} has no place for ${quoted(value)}`);
    }
    given.set(name, Number(digits));
  }
  const [first = 0, second = 0] = shape.parameters.map(({ name, fallback, least }) => {
    const value = given.get(name) ?? fallback;
    if (value === undefined || value < least) throw refuse(`${name} must be ${least} or more`);
    return value;
  });

  const size = shape.size(first, second);
  checkSize(spec, size);
  return {
    name: [kind, ...values].join(',').replace(/\s/g, ''),
    ...numberedGraph(size, shape.links(first, second)),
    notes: [`The switches of Mininet's ${kind} topology, without its hosts.`],
  };
}

/** `depth` counts levels of switches; in Mininet the leaves below them are hosts. */
function treeSize(depth: number, fanout: number): number {
  if (fanout === 1 || depth === 1) return depth;
  return Number.isFinite(fanout) ? Math.round((fanout ** depth - 1) / (fanout - 1)) : Infinity;
}

/** Numbered depth first. */
function tree(depth: number, fanout: number): Pair[] {
  const pairs: Pair[] = [];
  const grow = (parent: number, levels: number) => {
    for (let branch = 0; levels > 1 && branch < fanout; branch++) {
      const child = pairs.length + 2;
      pairs.push([parent, child]);
      grow(child, levels - 1);
    }
  };
  grow(1, depth);
  return pairs;
}

function torus(rows: number, columns: number): Pair[] {
  const at = (row: number, column: number) => (row % rows) * columns + (column % columns) + 1;
  return range(0, rows - 1).flatMap((row) =>
    range(0, columns - 1).flatMap((column): Pair[] => [
      [at(row, column), at(row, column + 1)],
      [at(row, column), at(row + 1, column)],
    ]),
  );
}
