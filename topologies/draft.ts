import { delayRatio, kilometresBetween, type Place, TOO_FAST } from './distance.js';
import { FileError, quoted } from './file-error.js';
import type { Link, LinkFacts, Topology } from './graph.js';
import { checkSize, MAX_SWITCHES } from './limits.js';

/** A network in its source's own terms, as an importer reads it. */
export interface Draft {
  /** Absent where the format only lists links: the nodes are then their ends, in order of appearance. */
  readonly nodes?: readonly DraftNode[];
  readonly edges: readonly DraftEdge[];
  readonly directed?: boolean;
  readonly notes?: readonly string[];
  /** What was assumed of the nodes' places; a note only if some link's length comes from them. */
  readonly placeNote?: string;
}

export interface DraftNode {
  readonly id: string;
  readonly label?: string;
  readonly place?: Place;
  readonly line?: number;
}

export interface DraftEdge {
  readonly source: string;
  readonly target: string;
  readonly facts?: LinkFacts;
  readonly line?: number;
  /** Overrides the draft's own. */
  readonly directed?: boolean;
}

/** Two spellings name the same thing if this makes them equal. */
export function foldName(text: string): string {
  return text.normalize('NFKC').trim().replace(/\s+/g, ' ').toLowerCase();
}

/** Checks a draft, names its switches and turns its edges into cables. `file` is what errors cite. */
export function finishDraft(draft: Draft, name: string, file: string): Topology {
  const nodes = draft.nodes ?? endsOf(draft.edges, file);
  checkSize(file, nodes.length, 0, nodes[MAX_SWITCHES]?.line);
  if (nodes.length === 0) throw new FileError(file, 'holds no switches. List at least one link, such as "S1 S2"');

  const notes = [...(draft.notes ?? [])];
  const { named, labels, ids } = nameSwitches(nodes);
  const cables = layCables(draft, switchFinder(named, file), labels, notes, file);

  const places = new Map([...named].map(([{ place }, each]) => [each, place]));
  const linkFacts = cables.map(({ link: [a, b], facts }) =>
    known({ ...facts, lengthKm: facts.lengthKm ?? kilometresBetween(places.get(a), places.get(b)) }),
  );
  if (draft.placeNote && linkFacts.some(({ lengthKm }, index) => lengthKm !== cables[index]?.facts.lengthKm)) {
    notes.push(draft.placeNote);
  }
  if ((delayRatio(linkFacts) ?? 1) < TOO_FAST) {
    notes.push("The delays are far shorter than light needs for the links' lengths. Check the units of both.");
  }

  return {
    name,
    switches: [...named.values()].sort((a, b) => Number(a.slice(1)) - Number(b.slice(1))),
    links: cables.map(({ link }) => link),
    ...(Object.keys(labels).length > 0 && { labels }),
    ...(ids && { ids }),
    ...(linkFacts.some((facts) => Object.keys(facts).length > 0) && { linkFacts }),
    ...(notes.length > 0 && { notes: [...new Set(notes)] }),
  };
}

interface Cable {
  readonly link: Link;
  facts: LinkFacts;
}

/** Drops self-loops, and makes one cable of each two opposite directed edges. */
function layCables(
  draft: Draft,
  switchAt: (id: string, line?: number) => string,
  labels: Record<string, string>,
  notes: string[],
  file: string,
): Cable[] {
  const cables: Cable[] = [];
  const loops = new Set<string>();
  const awaitingReverse = new Map<string, { cables: Cable[]; paired: number }>();
  let [merged, uneven] = [0, 0];
  for (const { source, target, facts = {}, line, directed = draft.directed } of draft.edges) {
    const [a, b] = [switchAt(source, line), switchAt(target, line)];
    if (a === b) {
      loops.add(labels[a] === undefined ? a : `${a} (${labels[a]})`);
      continue;
    }
    const cable: Cable = { link: [a, b], facts };
    if (directed) {
      const opposite = awaitingReverse.get(`${b} ${a}`);
      const reverse = opposite?.cables[opposite.paired];
      if (reverse) {
        if (FACTS.some((fact) => differ(reverse.facts[fact], facts[fact]))) uneven++;
        reverse.facts = bothWays(reverse.facts, facts);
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

const FACTS = ['delayMs', 'lengthKm', 'bitsPerSecond'] as const;

function differ(one?: number, other?: number): boolean {
  return one !== undefined && other !== undefined && one !== other;
}

/** The mean keeps the round trip. */
function bothWays(there: LinkFacts, back: LinkFacts): LinkFacts {
  const combine = (fact: keyof LinkFacts, how: (one: number, other: number) => number) => {
    const [one, other] = [there[fact], back[fact]];
    return one === undefined || other === undefined ? (one ?? other) : how(one, other);
  };
  const mean = (one: number, other: number) => one / 2 + other / 2;
  return {
    delayMs: combine('delayMs', mean),
    lengthKm: combine('lengthKm', mean),
    bitsPerSecond: combine('bitsPerSecond', Math.min),
  };
}

/** Without empty members, which a trip through JSON would lose. */
function known(facts: LinkFacts): LinkFacts {
  return Object.fromEntries(FACTS.flatMap((fact) => (Number.isFinite(facts[fact]) ? [[fact, facts[fact]]] : [])));
}

function endsOf(edges: readonly DraftEdge[], file: string): DraftNode[] {
  const nodes = new Map<string, DraftNode>();
  for (const { source, target, line } of edges) {
    for (const id of [source, target]) if (!nodes.has(foldName(id))) nodes.set(foldName(id), { id });
    checkSize(file, nodes.size, 0, line);
  }
  return [...nodes.values()];
}

const SWITCH_NAME = /^S[1-9]\d{0,3}$/;

/** S1..SN in order, unless the source calls every node S-something itself: renumbering those would only mislead. */
function nameSwitches(nodes: readonly DraftNode[]) {
  const shown = nodes.map(({ id, label }) => label?.trim() || id.trim());
  const ownNames = [nodes.map(({ id }) => id), shown]
    .map((texts) => texts.map((text) => foldName(text).toUpperCase()))
    .find((names) => names.every((name) => SWITCH_NAME.test(name)) && new Set(names).size === nodes.length);

  // With ids such as s0 and s1 hidden behind labels, the user's s1 would quietly select our S1, which is their s0.
  const hidesIds = !ownNames && nodes.some(({ id }, index) => isRenumbered(id, index) && shown[index] !== id.trim());

  const named = new Map<DraftNode, string>();
  const labels: Record<string, string> = {};
  for (const [index, node] of nodes.entries()) {
    const name = ownNames?.[index] ?? `S${index + 1}`;
    const label = shown[index];
    named.set(node, name);
    if (label && label !== name) labels[name] = label;
  }
  const ids = hidesIds ? Object.fromEntries([...named].map(([{ id }, name]) => [name, id.trim()])) : undefined;
  return { named, labels, ids };
}

function isRenumbered(id: string, index: number): boolean {
  const name = id.trim().toUpperCase();
  return SWITCH_NAME.test(name) && name !== `S${index + 1}`;
}

/** Finds a node by its exact id or, failing that, by an id that differs from only one in letter case. */
function switchFinder(named: Map<DraftNode, string>, file: string): (id: string, line?: number) => string {
  const exact = new Map<string, string>();
  const folded = new Map<string, string | undefined>();
  for (const [{ id, line }, name] of named) {
    if (exact.has(id)) throw new FileError(file, `two nodes have the id ${quoted(id)}. Give each its own`, line);
    exact.set(id, name);
    folded.set(foldName(id), folded.has(foldName(id)) ? undefined : name);
  }
  return (id, line) => {
    const name = exact.get(id) ?? folded.get(foldName(id));
    if (name) return name;
    throw new FileError(
      file,
      `a link ends at ${quoted(id)}, which is no node's id. Add the node or mend the link`,
      line,
    );
  };
}
