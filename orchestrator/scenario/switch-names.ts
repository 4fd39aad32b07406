import { z } from 'zod';
import { findSwitch } from '../../topologies/catalogue.js';
import type { Topology } from '../../topologies/graph.js';
import { findIgnoringCase, KeyError, type KeyPath, quote, suggest } from './key-error.js';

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

/** What the user calls a switch. Any other node's name comes back as it is. */
export function shownName({ labels }: Pick<Topology, 'labels'>, name: string): string {
  return labels && Object.hasOwn(labels, name) ? (labels[name] ?? name) : name;
}

/** The switch that `text` names or labels. */
export function pickSwitch(topology: Topology, text: string, path: KeyPath): string {
  const name = findIgnoringCase(text, topology.switches) ?? findSwitch(topology, text);
  if (name !== undefined) return name;
  const labels = Object.entries(topology.labels ?? {});
  const sharing = labels.filter(([, label]) => findIgnoringCase(text, [label])).map(([owner]) => owner);
  if (sharing.length > 1) throw new KeyError(path, `${quote(text)} labels ${sharing.join(' and ')}. Name one of them.`);
  const numbered = topology.switches.every((each, index) => each === `S${index + 1}`);
  const mend =
    numbered && /^s?\d+$/i.test(text)
      ? `The switches are S1 to S${topology.switches.length}.`
      : suggest(text, [...topology.switches, ...labels.map(([, label]) => label)]);
  throw new KeyError(path, `unknown switch ${quote(text)}. ${mend}`);
}
