import { closest, distance } from 'fastest-levenshtein';
import { builtInTopology, listTopologies } from './built-ins.js';
import { finishDraft, foldName } from './draft.js';
import { FileError } from './file-error.js';
import type { Topology } from './graph.js';

export { type CatalogueEntry, listTopologies } from './built-ins.js';
export { placeControllers } from './placement.js';

/** A built-in topology by its name, in any letter case. */
export function resolveTopology(nameOrFile: string, _baseDirectory: string): Topology {
  const topology = builtInTopology(nameOrFile.trim());
  if (topology) return topology;
  const size = /\d+$/.exec(nameOrFile)?.[0];
  const names = listTopologies().map(({ name, example }) => (size ? name.replace('N', size) : example));
  const guess = closest(nameOrFile.toLowerCase(), names);
  const hint = distance(nameOrFile.toLowerCase(), guess) <= 3 ? `Did you mean ${guess}? ` : '';
  throw new FileError(nameOrFile, `no such topology. ${hint}"ibctl topology list" names the built-in ones`);
}

/** Ends named like S1 or s7 keep their names; any other ends become S1..SN in order, with their text as labels. */
export function inlineTopology(links: readonly (readonly [string, string])[]): Topology {
  return finishDraft({ edges: links.map(([source, target]) => ({ source, target })) }, 'inline', 'topology.links');
}

/** The switch with that name, or else the only one with that label, in any letter case. */
export function findSwitch(topology: Topology, text: string): string | undefined {
  const wanted = foldName(text);
  const named = topology.switches.find((name) => foldName(name) === wanted);
  if (named) return named;
  const labelled = Object.entries(topology.labels ?? {}).filter(([, label]) => foldName(label) === wanted);
  const matches = labelled.length > 1 ? labelled.filter(([, label]) => label === text) : labelled;
  return matches.length === 1 ? matches[0]?.[0] : undefined;
}
