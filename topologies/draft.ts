import { type DraftEdge, known, layCables } from './cables.js';
import { delayRatio, kilometresBetween, type Place, TOO_FAST } from './distance.js';
import { FileError, quoted } from './file-error.js';
import type { LinkFacts, Topology } from './graph.js';
import { checkSize, MAX_SWITCHES } from './limits.js';
import { type DraftHost, plugIn } from './plugging.js';

export type { DraftEdge, DraftHost };

/** A network in its source's own terms, as an importer reads it. */
export interface Draft {
  /** Absent where the format only lists links: the nodes are then their ends, in order of appearance. */
  readonly nodes?: readonly DraftNode[];
  /** Edges may end at these too. */
  readonly hosts?: readonly DraftHost[];
  readonly edges: readonly DraftEdge[];
  readonly directed?: boolean;
  readonly notes?: readonly string[];
  /** What was assumed of the nodes' places; a note only if some link's length comes from them. */
  readonly placeNote?: string;
  readonly unclearFacts?: readonly (keyof LinkFacts)[];
}

export interface DraftNode {
  readonly id: string;
  readonly label?: string;
  readonly place?: Place;
  /** As written. */
  readonly datapathId?: string;
  readonly line?: number;
}

/** Two spellings name the same thing if this makes them equal. */
export function foldName(text: string): string {
  return text.normalize('NFKC').trim().replace(/\s+/g, ' ').toLowerCase();
}

/** Checks a draft, names its switches and turns its edges into cables. `file` is what errors cite. */
export function finishDraft(draft: Draft, name: string, file: string): Topology {
  const nodes = draft.nodes ?? endsOf(draft, file);
  checkSize(file, nodes.length, 0, nodes[MAX_SWITCHES]?.line);
  if (nodes.length === 0) throw new FileError(file, 'holds no switches. List at least one link, such as "S1 S2"');

  const notes = [...(draft.notes ?? [])];
  const { named, labels, ids } = nameSwitches(nodes);
  const hosts = new Map(draft.hosts?.map((host, index) => [host, `host${index}`]));
  const hostLabels = Object.fromEntries([...hosts].map(([{ id, name = id }, key]) => [key, name]));
  const all = layCables(draft, nodeFinder([...named, ...hosts], file), { ...labels, ...hostLabels }, notes, file);
  const { cables, ...plugged } = plugIn({ switches: named, labels, hosts, cables: all }, notes, file);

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
    ...(draft.unclearFacts?.length ? { unclearFacts: [...new Set(draft.unclearFacts)] } : {}),
    ...plugged,
    ...(notes.length > 0 && { notes: [...new Set(notes)] }),
  };
}

function endsOf({ edges, hosts = [] }: Draft, file: string): DraftNode[] {
  const outside = new Set(hosts.map(({ id }) => foldName(id)));
  const nodes = new Map<string, DraftNode>();
  for (const { source, target, line } of edges) {
    for (const id of [source, target]) {
      const key = foldName(id);
      if (!nodes.has(key) && !outside.has(key)) nodes.set(key, { id });
    }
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
function nodeFinder(
  named: readonly (readonly [DraftNode, string])[],
  file: string,
): (id: string, line?: number) => string {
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
