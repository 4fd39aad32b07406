import type { Link, Topology } from '../../topologies/graph.js';
import type { NamedLink } from './change.js';
import { KeyError, type KeyPath, listOf } from './document/key-error.js';
import type { WrittenLink } from './keys/link-units.js';
import { pickSwitch, shownName } from './switch-names.js';

export interface PickedLink {
  readonly named: NamedLink;
  /** Of the cable, or of the first one if none was named. */
  readonly index: number;
  /** How many cables join the two switches. */
  readonly cables: number;
}

/** The link between two switches as the user spelt them. */
export function pickLink(topology: Topology, [one, other, cable]: WrittenLink, path: KeyPath): PickedLink {
  const link: Link = [pickSwitch(topology, one, path), pickSwitch(topology, other, path)];
  const [a, b] = link.map((end) => shownName(topology, end));
  const farEnds = topology.links.map(([x, y]) => (x === link[0] ? y : y === link[0] ? x : undefined));
  const cables: number[] = [];
  for (let at = farEnds.indexOf(link[1]); at >= 0; at = farEnds.indexOf(link[1], at + 1)) cables.push(at);
  if (cables.length === 0) {
    const neighbours = [...new Set(farEnds)].flatMap((end) => (end === undefined ? [] : shownName(topology, end)));
    throw new KeyError(path, `no link joins ${a} and ${b}. ${a} is linked to ${listOf(neighbours) || 'nothing'}.`);
  }
  const index = cables[(cable ?? 1) - 1];
  if (index === undefined) {
    throw new KeyError(
      path,
      `${a} and ${b} have no cable ${cable}. Cables count from 1, and they have ${cables.length}.`,
    );
  }
  return { named: cable === undefined ? { link } : { link, cable }, index, cables: cables.length };
}

/** A link within a sentence. */
export function shownLink(topology: Topology, { link, cable }: NamedLink): string {
  const ends = link.map((end) => shownName(topology, end)).join('-');
  return cable === undefined ? `the link ${ends}` : `cable ${cable} of ${ends}`;
}
