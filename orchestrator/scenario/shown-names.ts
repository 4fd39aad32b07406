import { foldName } from '../../topologies/draft.js';
import type { Topology } from '../../topologies/graph.js';

export type Labelled = Pick<Topology, 'labels'>;

interface LabelIndex {
  readonly owners: ReadonlyMap<string, readonly string[]>;
  readonly shown: ReadonlyMap<string, string>;
}

const NO_LABELS: Readonly<Record<string, string>> = {};
const labelIndexes = new WeakMap<object, LabelIndex>();

function labelIndex({ labels = NO_LABELS }: Labelled): LabelIndex {
  const known = labelIndexes.get(labels);
  if (known) return known;
  const entries = Object.entries(labels).filter(([, label]) => label.trim() !== '');
  const owners = new Map<string, string[]>();
  for (const [name, label] of entries) owners.set(foldName(label), [...(owners.get(foldName(label)) ?? []), name]);
  const shown = entries.map(([name, label]) => {
    const isShared = owners.get(foldName(label))?.some((other) => other !== name && labels[other] === label);
    // A label is someone's text, and must not steer a terminal.
    const text = label.replace(/\p{Cc}+/gu, ' ').trim();
    return [name, isShared ? `${text} (${name})` : text] as const;
  });
  // What messages call a switch must select it too.
  for (const [name, text] of shown) if (!owners.has(foldName(text))) owners.set(foldName(text), [name]);
  const index = { owners, shown: new Map(shown) };
  labelIndexes.set(labels, index);
  return index;
}

/** The switches whose label or shown name is `text` in any letter case. */
export function switchesLabelled(topology: Labelled, text: string): readonly string[] {
  return labelIndex(topology).owners.get(foldName(text)) ?? [];
}

/** What the user calls a switch. Any other node's name comes back as it is. */
export function shownName(topology: Labelled, name: string): string {
  return labelIndex(topology).shown.get(name) ?? name;
}

/** A sentence or an event's target, with the user's names for the S-numbers in it. File names stay as they are. */
export function withShownNames(topology: Labelled, text: string): string {
  return text.replace(/(?<![\w/.])S\d+(?![\w/]|\.\w)/g, (name) => shownName(topology, name));
}
