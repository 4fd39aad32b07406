import { z } from 'zod';
import { foldName } from '../../topologies/draft.js';
import type { Topology } from '../../topologies/graph.js';
import { KeyError, type KeyPath, quote, suggest } from './document/key-error.js';
import { shownName, switchesLabelled } from './shown-names.js';

export { shownName, withShownNames } from './shown-names.js';

/** YAML reads a name such as `7` as a number. */
export const switchName = z
  .union([z.string().trim(), z.int()], { error: "a switch's name, such as S1" })
  .transform(String);

/** A switch's name also names its log, its flow dump and its container. */
export function checkNewName(name: string, path: KeyPath): void {
  if (!/^[a-z\d][\w.-]{0,31}$/i.test(name)) {
    throw new KeyError(
      path,
      `${quote(name)} cannot name a switch. Use up to 32 ASCII letters, digits, "_", "." and "-", starting with a letter or digit.`,
    );
  }
  if (/^[ch]\d+$/i.test(name)) {
    throw new KeyError(path, `${name} cannot name a switch: C1, C2... are controllers and H1, H2... hosts. Rename it.`);
  }
}

/**
 * A topology that was written out in the scenario, as stored scenarios are. Its switches' names are then the writer's
 * own words, and count before its labels. Of a topology from a file, the labels are the user's words.
 */
export type SpeltOut = Topology & { readonly namesFirst?: boolean };

const nameIndexes = new WeakMap<object, ReadonlyMap<string, string>>();

function switchCalled({ switches }: Topology, text: string): string | undefined {
  const index = nameIndexes.get(switches) ?? new Map(switches.map((name) => [foldName(name), name]));
  nameIndexes.set(switches, index);
  return index.get(foldName(text));
}

/** The switch that `text` means: the one that the user's file spells exactly so, or else the only one that it can be. */
export function pickSwitch(topology: SpeltOut, text: string, path: KeyPath): string {
  const named = switchCalled(topology, text);
  if (topology.namesFirst && named === text) return text;
  const { ids, labels: written, switches } = topology;
  const withId = ids ? switches.filter((name) => foldName(ids[name] ?? '') === foldName(text)) : [];
  const labelled = [...new Set([...switchesLabelled(topology, text), ...withId])];
  const exact = labelled.filter((name) => written?.[name] === text || ids?.[name] === text);
  if (named === text && written?.[text] === undefined && !ids) exact.push(text);
  const [only, ...rivals] = exact.length > 0 ? exact : [...new Set([...labelled, ...(named ? [named] : [])])];
  if (only === undefined) throw new KeyError(path, `unknown switch ${quote(text)}. ${mendFor(topology, text)}`);
  if (rivals.length === 0) return only;

  const readings = [only, ...rivals];
  const labels = readings.map((name) => (withId.length > 0 ? ids : written)?.[name] ?? name);
  if (new Set(labels).size < labels.length) {
    throw new KeyError(path, `${quote(text)} is the label of ${readings.join(' and ')}. Name one of them.`);
  }
  const described = readings.map((name, index) => `${quote(labels[index])} (${name} in results)`);
  throw new KeyError(
    path,
    `${quote(text)} could mean ${described.join(' or ')}. Spell the one you mean exactly as its file does.`,
  );
}

function mendFor(topology: Topology, text: string): string {
  const { switches } = topology;
  const shown = switches.map((name) => shownName(topology, name));
  const isNumbered = switches.every((name, index) => name === `S${index + 1}`);
  const ownNumbers = switches.some((name, index) => name !== shown[index] && /^s?\d+$/i.test(shown[index] ?? ''));
  return isNumbered && !ownNumbers && /^s?\d+$/i.test(text)
    ? `The switches are S1 to S${switches.length}.`
    : suggest(text, shown);
}

/** Refuses a name for a new switch that already means another. */
export function checkNotTaken(topology: SpeltOut, name: string, path: KeyPath): void {
  const mend = 'Give the new one another name.';
  const [labelled] = topology.namesFirst ? [] : switchesLabelled(topology, name);
  const taken = labelled ?? switchCalled(topology, name);
  if (taken === undefined) return;
  const shown = shownName(topology, taken);
  if (labelled || shown === taken) throw new KeyError(path, `there is a switch ${shown} already. ${mend}`);
  throw new KeyError(path, `${taken} is what results call the switch ${shown}. ${mend}`);
}
