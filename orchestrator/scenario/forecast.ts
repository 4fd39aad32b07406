import type { Link, Topology } from '../../topologies/graph.js';
import { components } from '../../topologies/traversal.js';
import type { NetworkState } from '../results/result.js';
import { findIgnoringCase, KeyError, type KeyPath, listOf, pickName } from './key-error.js';
import type { Change, NewSwitch } from './scenario.js';
import { checkNewName, pickSwitch } from './switch-names.js';
import { checkSize } from './topology-key.js';

/** `unknown` follows an event whose victim is only decided while it runs. */
type Condition = 'up' | 'down' | 'silent' | 'unknown';

/** The state that a sequence of events will leave a network in. It refuses a change that would make no sense by then. */
export class Forecast {
  /** Nodes by name and links by index. What is absent is up. */
  private readonly conditions = new Map<string | number, Condition>();

  constructor(
    private topology: Topology,
    private readonly controllers: readonly string[],
    state?: Pick<NetworkState, 'off' | 'downLinks' | 'silentLinks'>,
  ) {
    for (const part of [...(state?.off ?? []), ...(state?.downLinks ?? [])]) this.conditions.set(part, 'down');
    for (const link of state?.silentLinks ?? []) this.conditions.set(link, 'silent');
  }

  changeLink(
    kind: 'link-down' | 'link-up' | 'link-silent',
    ends: Link,
    cable: number | undefined,
    path: KeyPath,
  ): Change {
    const [a, b] = [pickSwitch(this.topology, ends[0], path), pickSwitch(this.topology, ends[1], path)];
    const farEnds = this.topology.links.map(([x, y]) => (x === a ? y : y === a ? x : undefined));
    const cables = farEnds.flatMap((end, index) => (end === b ? [index] : []));
    if (cables.length === 0) {
      const neighbours = [...new Set(farEnds)].filter((end) => end !== undefined);
      throw new KeyError(path, `no link joins ${a} and ${b}. ${a} is linked to ${listOf(neighbours) || 'nothing'}.`);
    }
    const index = cables[(cable ?? 1) - 1];
    if (index === undefined) {
      throw new KeyError(
        path,
        `${a} and ${b} have no cable ${cable}. Cables count from 1, and they have ${cables.length}.`,
      );
    }
    const name =
      cables.length > 1 ? `cable ${cable ?? 1} of the ${cables.length} between ${a} and ${b}` : `the link ${a}-${b}`;
    if (kind === 'link-silent' && this.conditionOf(index) === 'down') {
      throw new KeyError(path, `${name} is down at this point, so it cannot go silent. Put a link-up before this.`);
    }
    const next = ({ 'link-down': 'down', 'link-up': 'up', 'link-silent': 'silent' } as const)[kind];
    this.change(index, name, next, path, cables.length > 1 ? `Pick another cable, as in [${a}, ${b}, 2].` : undefined);
    return { kind, link: [a, b], ...(cable !== undefined && { cable }) };
  }

  changeSwitch(kind: 'switch-down' | 'switch-up', text: string, path: KeyPath): Change {
    const name = pickSwitch(this.topology, text, path);
    this.change(name, name, kind === 'switch-up' ? 'up' : 'down', path);
    return { kind, switch: name };
  }

  changeController(kind: 'controller-down' | 'controller-up', text: string, path: KeyPath): Change {
    const controller = pickName(text, [...this.controllers, 'leader'], 'controller', path);
    if (controller !== 'leader') {
      this.change(controller, controller, kind === 'controller-up' ? 'up' : 'down', path);
    } else if (kind === 'controller-up') {
      throw new KeyError(path, `a controller that is down does not lead. Name one of ${listOf(this.controllers)}.`);
    } else {
      const running = this.controllers.filter((name) => this.conditionOf(name) !== 'down');
      if (running.length * 2 < this.controllers.length) {
        throw new KeyError(path, 'most controllers are down at this point, so none leads. Name the controller.');
      }
      this.doubt(running);
    }
    return { kind, controller };
  }

  addSwitches(written: readonly NewSwitch[], path: KeyPath): Change {
    const names = [...this.topology.switches];
    for (const [index, { name }] of written.entries()) {
      checkNewName(name, [...path, index]);
      const taken = findIgnoringCase(name, names);
      if (taken)
        throw new KeyError([...path, index], `there is a switch ${taken} already. Give the new one another name.`);
      names.push(name);
    }
    const named = { ...this.topology, switches: names };
    const switches = written.map(({ name, links }, index) => {
      const peers = links.map((text) => pickSwitch(named, text, [...path, index]));
      if (peers.includes(name))
        throw new KeyError([...path, index], `${name} cannot be linked to itself. Remove that link.`);
      return { name, links: peers };
    });
    const cables = switches.flatMap(({ name, links }) => links.map((peer): Link => [name, peer]));
    const grown = { ...named, links: [...named.links, ...cables] };
    checkSize(grown, path);
    const apart = components(grown).filter((part) => !part.some((name) => this.topology.switches.includes(name)));
    if (apart.length > 0) {
      throw new KeyError(
        path,
        `no link leads from the network to ${listOf(apart.flat())}. Add one to a switch that is there.`,
      );
    }
    this.topology = grown;
    return { kind: 'add-switch', switches };
  }

  /** Any one link, switch or controller may have failed. */
  failAnything(): void {
    this.doubt([...this.topology.links.keys(), ...this.topology.switches, ...this.controllers]);
  }

  private doubt(parts: readonly (string | number)[]): void {
    for (const part of parts) if (this.conditionOf(part) === 'up') this.conditions.set(part, 'unknown');
  }

  private conditionOf(part: string | number): Condition {
    return this.conditions.get(part) ?? 'up';
  }

  private change(part: string | number, name: string, next: Condition, path: KeyPath, mend?: string): void {
    if (this.conditionOf(part) === next) {
      const usualMend = next === 'up' ? 'Only what has failed can come up.' : 'Bring it up first.';
      throw new KeyError(path, `${name} is already ${next} at this point. ${mend ?? usualMend}`);
    }
    this.conditions.set(part, next);
  }
}
