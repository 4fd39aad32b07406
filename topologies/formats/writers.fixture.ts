import type { LinkFacts } from '../graph.js';
import { seededRandom } from '../random.js';

export interface SampleLink {
  /** Positions in `names`. */
  readonly a: number;
  readonly b: number;
  readonly ms: number;
  readonly km: number;
  readonly mbit: number;
}

export interface Sample {
  readonly names: readonly string[];
  readonly links: readonly SampleLink[];
}

/** A connected network without parallel links. Its names hold no spaces or separators, so every format can spell them. */
export function sampleNetwork(size: number, linkCount: number, seed: number): Sample {
  const random = seededRandom(seed);
  const below = (bound: number) => Math.floor(random() * bound);
  const names = Array.from({ length: size }, (_, index) => `${['core', 'Köln', 'agg.', 'r_'][below(4)]}${index}`);
  const links = new Map<number, SampleLink>();
  for (let next = 1; links.size < Math.min(linkCount, (size * (size - 1)) / 2); next++) {
    const b = next < size ? next : 1 + below(size - 1);
    const a = below(b);
    links.set(a * size + b, { a, b, ms: (1 + below(400)) / 8, km: 1 + below(900), mbit: 10 ** below(4) });
  }
  return { names, links: [...links.values()] };
}

export interface Writer {
  /** What the format can say of a link. */
  readonly facts: readonly (keyof LinkFacts)[];
  /** What it calls a node, if it has no place for the sample's name. */
  readonly name?: (name: string, index: number) => string;
  readonly write: (sample: Sample) => string[];
}

const ALL = ['delayMs', 'lengthKm', 'bitsPerSecond'] as const;
const bothWays = (links: readonly SampleLink[]) => links.flatMap((link) => [link, { ...link, a: link.b, b: link.a }]);
const numbered = (_: string, index: number) => `${index}`;

function neighbourLists({ names }: Sample, links: readonly SampleLink[]): number[][] {
  const lists = names.map((): number[] => []);
  for (const { a, b } of links) lists[a]?.push(b);
  return lists;
}

/** A sample's lines in each format, for the property tests and the benchmark of the readers. */
export const WRITERS: Readonly<Record<string, Writer>> = {
  CSV: {
    facts: ALL,
    write: ({ names, links }) => [
      ',source,target,Delay (ms),km,bw_mbps',
      ...links.map(({ a, b, ms, km, mbit }, row) => [row, names[a], names[b], ms, km, mbit].join()),
    ],
  },
  'edge list': {
    facts: ['delayMs'],
    write: ({ names, links }) => links.map(({ a, b, ms }) => `${names[a]} ${names[b]} {'delay': '${ms}ms'}`),
  },
  'adjacency list': {
    facts: [],
    write: (sample) =>
      neighbourLists(sample, sample.links).map((ends, node) => [node, ...ends].map((at) => sample.names[at]).join(' ')),
  },
  GML: {
    facts: ALL,
    write: ({ names, links }) => [
      'graph [',
      ...names.map((name, id) => `node [ id ${id} label "${name}" ]`),
      ...links.map(
        ({ a, b, ms, km, mbit }) => `edge [ source ${a} target ${b} delay ${ms} dist ${km} LinkSpeedRaw ${mbit}e6 ]`,
      ),
      ']',
    ],
  },
  GraphML: {
    facts: ['delayMs'],
    write: ({ names, links }) => [
      '<graphml><key id="d" for="edge" attr.name="latency_ms"/><graph edgedefault="undirected">',
      ...names.map((name) => `<node id="${name}"/>`),
      ...links.map(
        ({ a, b, ms }) => `<edge source="${names[a]}" target="${names[b]}"><data key="d">${ms}</data></edge>`,
      ),
      '</graph></graphml>',
    ],
  },
  GEXF: {
    facts: ['lengthKm'],
    write: ({ names, links }) => [
      '<gexf><graph><attributes class="edge"><attribute id="0" title="km"/></attributes><nodes>',
      ...names.map((name, id) => `<node id="${id}" label="${name}"/>`),
      '</nodes><edges>',
      ...links.map(
        ({ a, b, km }) =>
          `<edge source="${a}" target="${b}"><attvalues><attvalue for="0" value="${km}"/></attvalues></edge>`,
      ),
      '</edges></graph></gexf>',
    ],
  },
  JSON: {
    facts: ALL,
    write: ({ names, links }) => {
      const edges = links.map(({ a, b, ms, km, mbit }) => ({ source: a, target: b, delay: ms, km, bw: `${mbit}M` }));
      return JSON.stringify({ nodes: names.map((name, id) => ({ id, name })), edges }, null, 1).split('\n');
    },
  },
  DOT: {
    facts: ['delayMs', 'bitsPerSecond'],
    write: ({ names, links }) => [
      'graph sample {',
      ...links.map(({ a, b, ms, mbit }) => `"${names[a]}" -- "${names[b]}" [delay="${ms}ms", bw="${mbit} Mbit/s"];`),
      '}',
    ],
  },
  Pajek: {
    facts: [],
    write: ({ names, links }) => [
      `*Vertices ${names.length}`,
      ...names.map((name, index) => `${index + 1} "${name}"`),
      '*Edges',
      ...links.map(({ a, b }) => `${a + 1} ${b + 1} 1.0`),
    ],
  },
  'SNDlib text': {
    facts: ['bitsPerSecond'],
    write: ({ names, links }) => [
      '?SNDlib native format; type: network; version: 1.0',
      ...['NODES (', ...names, ')', 'LINKS ('],
      ...links.map(({ a, b, mbit }, id) => `L${id} ( ${names[a]} ${names[b]} ) ${mbit} 0 0 0 ( 7 1 )`),
      ...[')', 'ADMISSIBLE_PATHS (', 'D1 (', 'P1 ( L0 )', ')', ')'],
    ],
  },
  'SNDlib XML': {
    facts: ['bitsPerSecond'],
    write: ({ names, links }) => [
      '<network version="1.0"><networkStructure><nodes>',
      ...names.map((name) => `<node id="${name}"/>`),
      '</nodes><links>',
      ...links.map(
        ({ a, b, mbit }) =>
          `<link><source>${names[a]}</source><target>${names[b]}</target>` +
          `<preInstalledModule><capacity>${mbit}</capacity></preInstalledModule></link>`,
      ),
      '</links></networkStructure></network>',
    ],
  },
  'Rocketfuel map': {
    facts: [],
    name: numbered,
    write: (sample) =>
      neighbourLists(sample, bothWays(sample.links)).map(
        (ends, id) => `${id} @Town,+UT + bb\t(${ends.length}) -> <${ends.join('> <')}> =r${id}.example.net r0`,
      ),
  },
  'Rocketfuel latencies': {
    facts: ['delayMs'],
    name: (name) => `Town,+${name}`,
    write: ({ names, links }) => bothWays(links).map(({ a, b, ms }) => `Town,+${names[a]} Town,+${names[b]} ${ms}`),
  },
  REPETITA: {
    facts: ['delayMs', 'bitsPerSecond'],
    write: ({ names, links }) => [
      ...[`NODES ${names.length}`, 'label x y', ...names.map((name) => `${name} 0.0 0.0`), ''],
      ...[`EDGES ${2 * links.length}`, 'label src dest weight bw delay'],
      ...bothWays(links).map(({ a, b, ms, mbit }, id) => `edge_${id} ${a} ${b} 1 ${mbit * 1000} ${ms * 1000}`),
    ],
  },
  BRITE: {
    facts: ALL,
    name: numbered,
    write: ({ names, links }) => [
      `Topology: ( ${names.length} Nodes, ${links.length} Edges )`,
      `Nodes: ( ${names.length} )`,
      ...names.map((_, id) => `${id}\t1\t1\t2\t2\t-1\tRT_NODE`),
      `Edges: ( ${links.length} )`,
      ...links.map(({ a, b, ms, km, mbit }, id) => [id, a, b, km, ms, mbit, -1, -1, 'E_RT', 'U'].join('\t')),
    ],
  },
  MiniEdit: {
    facts: ['delayMs', 'bitsPerSecond'],
    write: ({ names, links }) => [
      JSON.stringify({
        switches: names.map((hostname) => ({ opts: { hostname } })),
        links: links.map(({ a, b, ms, mbit }) => ({
          src: names[a],
          dest: names[b],
          opts: { bw: mbit, delay: `${ms}ms` },
        })),
      }),
    ],
  },
  containerlab: {
    facts: [],
    write: ({ names, links }) => [
      ...['name: sample', 'topology:', '  nodes:', ...names.map((name) => `    ${name}:`), '  links:'],
      ...links.map(({ a, b }) => `  - endpoints: [${names[a]}:e1, ${names[b]}:e1]`),
    ],
  },
};
