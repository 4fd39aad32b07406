import { FileError, quoted } from './file-error.js';
import type { Link, Topology } from './graph.js';
import { checkSize } from './limits.js';

/** A network in its source's own terms, as an importer reads it. */
export interface Draft {
  /** Absent where the format only lists links: the nodes are then their ends, in order of appearance. */
  readonly nodes?: readonly DraftNode[];
  readonly edges: readonly DraftEdge[];
  readonly directed?: boolean;
  readonly notes?: readonly string[];
}

export interface DraftNode {
  readonly id: string;
  readonly label?: string;
  readonly line?: number;
}

export interface DraftEdge {
  readonly source: string;
  readonly target: string;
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
  const nodes = draft.nodes ?? endsOf(draft.edges);
  checkSize(file, nodes.length);
  if (nodes.length === 0) throw new FileError(file, 'holds no switches. List at least one link, such as "S1 S2"');

  const notes = [...(draft.notes ?? [])];
  const { named, labels } = nameSwitches(nodes, notes);
  const switchAt = switchFinder(named, file);
  const links: Link[] = [];
  const loops = new Set<string>();
  const awaitingReverse = new Map<string, number>();
  let merged = 0;
  for (const edge of draft.edges) {
    const [a, b] = [switchAt(edge.source, edge.line), switchAt(edge.target, edge.line)];
    if (a === b) {
      loops.add(labels[a] === undefined ? a : `${a} (${labels[a]})`);
      continue;
    }
    if (edge.directed ?? draft.directed) {
      const reverses = awaitingReverse.get(`${b} ${a}`);
      if (reverses) {
        awaitingReverse.set(`${b} ${a}`, reverses - 1);
        merged++;
        continue;
      }
      awaitingReverse.set(`${a} ${b}`, (awaitingReverse.get(`${a} ${b}`) ?? 0) + 1);
    }
    links.push([a, b]);
  }
  checkSize(file, nodes.length, links.length);
  if (loops.size > 0) notes.push(`Dropped the self-loop${loops.size > 1 ? 's' : ''} at ${[...loops].join(', ')}.`);
  if (merged > 0) notes.push(`Each pair of opposite directed edges is one link (${merged} in all).`);

  return {
    name,
    switches: [...named.values()].sort((a, b) => Number(a.slice(1)) - Number(b.slice(1))),
    links,
    ...(Object.keys(labels).length > 0 && { labels }),
    ...(notes.length > 0 && { notes }),
  };
}

function endsOf(edges: readonly DraftEdge[]): DraftNode[] {
  const nodes = new Map<string, DraftNode>();
  for (const id of edges.flatMap(({ source, target }) => [source, target])) {
    if (!nodes.has(foldName(id))) nodes.set(foldName(id), { id });
  }
  return [...nodes.values()];
}

const SWITCH_NAME = /^S[1-9]\d{0,3}$/;

/** S1..SN in order, unless the source calls every node S-something itself: renumbering those would only mislead. */
function nameSwitches(nodes: readonly DraftNode[], notes: string[]) {
  const shown = nodes.map(({ id, label }) => label?.trim() || id.trim());
  const ownNames = [nodes.map(({ id }) => id), shown]
    .map((texts) => texts.map((text) => foldName(text).toUpperCase()))
    .find((names) => names.every((name) => SWITCH_NAME.test(name)) && new Set(names).size === nodes.length);

  const named = new Map<DraftNode, string>();
  const labels: Record<string, string> = {};
  for (const [index, node] of nodes.entries()) {
    const name = ownNames?.[index] ?? `S${index + 1}`;
    const label = shown[index];
    named.set(node, name);
    if (label && foldName(label) !== foldName(name)) labels[name] = label;
  }

  const names = new Set(named.values());
  const clash = Object.entries(labels).find(([, label]) => names.has(label.toUpperCase()));
  if (clash) notes.push(`The node ${quoted(clash[1])} is ${clash[0]} here; names count before labels.`);
  return { named, labels };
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
