import { FACTS, type Link, type LinkFacts } from './graph.js';
import { checkSize } from './limits.js';

/** A link in its source's own terms. */
export interface DraftEdge {
  readonly source: string;
  readonly target: string;
  readonly facts?: LinkFacts;
  /** At the source and at the target, as written. */
  readonly ports?: readonly (string | undefined)[];
  readonly line?: number;
  /** Overrides the draft's own. */
  readonly directed?: boolean;
}

export interface Cable {
  readonly link: Link;
  facts: LinkFacts;
  ports: readonly (string | undefined)[];
  readonly line?: number;
}

/** Drops self-loops, and makes one cable of each two opposite directed edges. */
export function layCables(
  draft: { readonly edges: readonly DraftEdge[]; readonly directed?: boolean },
  nodeAt: (id: string, line?: number) => string,
  labels: Record<string, string>,
  notes: string[],
  file: string,
): Cable[] {
  const cables: Cable[] = [];
  const loops = new Set<string>();
  const awaitingReverse = new Map<string, { cables: Cable[]; paired: number }>();
  let [merged, uneven] = [0, 0];
  for (const { source, target, facts = {}, ports = [], line, directed = draft.directed } of draft.edges) {
    const [a, b] = [nodeAt(source, line), nodeAt(target, line)];
    if (a === b) {
      loops.add(labels[a] === undefined ? a : `${a} (${labels[a]})`);
      continue;
    }
    const cable: Cable = { link: [a, b], facts, ports, line };
    if (directed) {
      const opposite = awaitingReverse.get(`${b} ${a}`);
      const reverse = opposite?.cables[opposite.paired];
      if (reverse) {
        if (FACTS.some((fact) => differ(reverse.facts[fact], facts[fact]))) uneven++;
        reverse.facts = bothWays(reverse.facts, facts);
        reverse.ports = [reverse.ports[0] ?? ports[1], reverse.ports[1] ?? ports[0]];
        opposite.paired++;
        merged++;
        continue;
      }
      const waiting = awaitingReverse.get(`${a} ${b}`) ?? { cables: [], paired: 0 };
      awaitingReverse.set(`${a} ${b}`, waiting);
      waiting.cables.push(cable);
    }
    checkSize(file, 0, cables.push(cable), line);
  }
  if (loops.size > 0) notes.push(`Dropped the self-loop${loops.size > 1 ? 's' : ''} at ${[...loops].join(', ')}.`);
  if (merged > 0) notes.push(`Each pair of opposite directed edges is one link (${merged} in all).`);
  if (uneven > 0) {
    notes.push(`Assumed the mean delay and length, and the lower bandwidth, where the two differ (${uneven} in all).`);
  }
  return cables;
}

function differ(one?: number, other?: number): boolean {
  return one !== undefined && other !== undefined && one !== other;
}

/** The mean keeps the round trip. */
export function bothWays(there: LinkFacts, back: LinkFacts): LinkFacts {
  const combine = (fact: keyof LinkFacts, how: (one: number, other: number) => number) => {
    const [one, other] = [there[fact], back[fact]];
    return one === undefined || other === undefined ? (one ?? other) : how(one, other);
  };
  const mean = (one: number, other: number) => one / 2 + other / 2;
  return {
    delayMs: combine('delayMs', mean),
    lengthKm: combine('lengthKm', mean),
    bitsPerSecond: combine('bitsPerSecond', Math.min),
    lossPercent: combine('lossPercent', mean),
  };
}

/** Without empty members, which a trip through JSON would lose. */
export function known(facts: LinkFacts): LinkFacts {
  return Object.fromEntries(FACTS.flatMap((fact) => (Number.isFinite(facts[fact]) ? [[fact, facts[fact]]] : [])));
}
