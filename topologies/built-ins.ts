import { COST_266 } from './cost266.js';
import { FileError } from './file-error.js';
import * as generate from './generators.js';
import type { Topology } from './graph.js';
import { checkSize } from './limits.js';
import { longHaul } from './long-haul.js';

export interface CatalogueEntry {
  /** A name, or a pattern in which N is the number of switches. */
  readonly name: string;
  /** A name that resolves. */
  readonly example: string;
  readonly description: string;
}

interface Family {
  readonly stem: string;
  readonly description: string;
  readonly example: number;
  readonly sizes: Sizes;
  readonly build: (size: number) => Omit<Topology, 'name'>;
  /** Only where the links can be too many to generate first and count afterwards. */
  readonly linkCount?: (size: number) => number;
}

interface Sizes {
  readonly rule: string;
  readonly allows: (size: number) => boolean;
}

const atLeast = (least: number): Sizes => ({ rule: `${least} or more`, allows: (size) => size >= least });
const squares: Sizes = { rule: 'a square, 4 or more', allows: (n) => n >= 4 && Number.isInteger(Math.sqrt(n)) };
const linesPlus = (extra: number): Sizes => ({
  rule: `${extra} + W x D, for W lines of D switches, both 2 or more`,
  allows: (size) => size > extra && generate.lineDepth(size - extra) !== undefined,
});

const fatTrees: Sizes = {
  rule: '5 k x k / 4 for switches of k ports: 20 for k = 4, 45 for k = 6, 80 for k = 8',
  allows: (size) => generate.fatTreePorts(size) !== undefined,
};

type Wiring = (size: number) => generate.Pair[];

function family(stem: string, example: number, sizes: Sizes, links: Wiring, description: string): Family {
  return { stem, example, sizes, description, build: (size) => generate.numberedGraph(size, links(size)) };
}

function leafSpine(spines = 2): Family {
  const description = 'two spines, each linked to every leaf; vary it as in leaf-spine-20-spines-4';
  return {
    ...family('leaf-spine', 6, atLeast(spines + 1), (size) => generate.leafSpine(size, spines), description),
    linkCount: (size) => spines * (size - spines),
  };
}

function longHaulFamily(seed = 1): Family {
  return {
    stem: 'long-haul',
    description: "a carrier's long chains and rings, with lengths; long-haul-754 is like the Topology Zoo's Kdl",
    example: 75,
    sizes: atLeast(10),
    build: (size) => longHaul(size, seed),
  };
}

function randomRegular(degree = 3, seed = 1): Family {
  return {
    stem: 'random-regular',
    description: 'random, connected, 3 links a switch; vary it as in random-regular-20-degree-4-seed-7',
    example: 100,
    sizes: {
      rule: `${degree % 2 === 1 ? 'even and ' : ''}above the degree, ${degree}`,
      allows: (size) => size > degree && (size * degree) % 2 === 0,
    },
    build: (size) => generate.numberedGraph(size, generate.randomRegular(size, degree, seed)),
    linkCount: (size) => (size * degree) / 2,
  };
}

const FAMILIES: readonly Family[] = [
  family('line', 16, atLeast(1), generate.line, 'a chain from S1 to SN'),
  family('ring', 16, atLeast(3), generate.ring, 'a line closed into a ring'),
  family('star', 16, atLeast(2), generate.star, 'S1 in the centre, linked to every other switch'),
  family('grid', 9, squares, generate.grid, 'a square, numbered row by row'),
  family('1-ring', 10, linesPlus(1), generate.oneRing, 'a ring whose switches, but for S1, each head a line'),
  family('2-ring', 11, linesPlus(2), generate.twoRing, 'a 1-ring whose far ends form a second ring'),
  family('double-chain', 21, atLeast(3), generate.doubleChain, 'two lines that leave S1'),
  family('binary-tree', 15, atLeast(1), generate.binaryTree, 'a tree rooted at S1, filled level by level'),
  family('diagonal-grid', 100, squares, generate.diagonalGrid, 'a grid with both diagonals in every cell'),
  family('fat-tree', 20, fatTrees, generate.fatTree, "a data centre's core, aggregation and edge; 20 is k = 4"),
  leafSpine(),
  longHaulFamily(),
  randomRegular(),
  {
    ...family('complete', 5, atLeast(2), generate.complete, 'a link between every two switches'),
    linkCount: (size) => (size * (size - 1)) / 2,
  },
];

export function listTopologies(): CatalogueEntry[] {
  return [
    ...FAMILIES.map(({ stem, example, description }) => ({
      name: `${stem}-N`,
      example: `${stem}-${example}`,
      description,
    })),
    ...COST_266.map(({ name, description, switches, links }) => ({
      name,
      example: name,
      description: `${description}: ${switches.length} switches, ${links.length} links`,
    })),
  ];
}

/** The built-in topology of that name, in any letter case; undefined if the name is not of a built-in's form. */
export function builtInTopology(text: string): Topology | undefined {
  const name = text.toLowerCase().replace(/-0+(?=\d)/g, '-');
  const network = COST_266.find((candidate) => candidate.name === name);
  if (network) {
    const { description: _, ...topology } = network;
    return topology;
  }

  const varied = /^random-regular-(\d+)(?:-degree-(\d{1,9}))?(?:-seed-(\d{1,15}))?$/.exec(name);
  if (varied) {
    const [degree, seed] = [varied[2], varied[3]].map((digits) => (digits ? Number(digits) : undefined));
    if (degree !== undefined && degree < 2) throw new FileError(text, 'the degree must be 2 or more');
    return generateTopology(name, randomRegular(degree, seed), Number(varied[1]));
  }

  const spined = /^leaf-spine-(\d+)-spines-(\d{1,9})$/.exec(name);
  if (spined) {
    if (Number(spined[2]) < 1) throw new FileError(text, 'there must be 1 spine or more');
    return generateTopology(name, leafSpine(Number(spined[2])), Number(spined[1]));
  }
  const seeded = /^long-haul-(\d+)-seed-(\d{1,15})$/.exec(name);
  if (seeded) return generateTopology(name, longHaulFamily(Number(seeded[2])), Number(seeded[1]));

  const [, stem, size] = /^(.+)-(\d+)$/.exec(name) ?? [];
  const named = FAMILIES.find((candidate) => candidate.stem === stem);
  return named && generateTopology(name, named, Number(size));
}

/** Those that are still in use. A large one takes long to make, and a sweep asks for it again with every case. */
const generated = new Map<string, WeakRef<Topology>>();

function generateTopology(name: string, { stem, sizes, build, linkCount }: Family, size: number): Topology {
  const known = generated.get(name)?.deref();
  if (known) return known;
  checkSize(name, size, linkCount?.(size));
  if (!sizes.allows(size)) {
    const nearest = [
      generate.range(1, size).findLast(sizes.allows),
      generate.range(size, size + 100).find(sizes.allows),
    ].flatMap((other) => (other ? name.replace(`${stem}-${size}`, `${stem}-${other}`) : []));
    const mend = nearest.length > 0 ? `. Try ${nearest.join(' or ')}` : '';
    throw new FileError(name, `N in ${stem}-N counts the switches and must be ${sizes.rule}${mend}`);
  }
  const topology = { name, ...build(size) };
  generated.set(name, new WeakRef(topology));
  return topology;
}
