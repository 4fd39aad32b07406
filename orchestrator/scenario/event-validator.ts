import type { Link, Topology } from '../../topologies/graph.js';
import { components } from '../../topologies/traversal.js';
import type { Change, DrawnFault, LinkQuality, NamedLink, NewSwitch } from './change.js';
import { findIgnoringCase, KeyError, type KeyPath, listOf, pickName, quote, suggest } from './document/key-error.js';
import { jitterAboveDelay } from './keys/link-keys.js';
import type { WrittenLink } from './keys/link-units.js';
import { checkSize } from './keys/topology-key.js';
import { pickLink, shownLink } from './link-names.js';
import { checkNewName, checkNotTaken, pickSwitch, shownName } from './switch-names.js';

/** `unknown` follows an event whose victim is only decided while it runs. */
type Condition = 'up' | 'down' | 'silent' | 'silent one way' | 'unknown';

/** What is broken in a network that runs already. Links go by their index. */
export interface Present {
  readonly off: readonly string[];
  readonly downLinks: readonly number[];
  readonly silentLinks: readonly number[];
  readonly oneWayLinks?: readonly { readonly link: number }[];
}

/** The state that a sequence of events will leave a network in. It refuses a change that would make no sense by then. */
export class EventValidator {
  /** Nodes by name and links by index. What is absent is up. */
  private readonly conditions = new Map<string | number, Condition>();
  private readonly qualities = new Map<number, LinkQuality>();

  /** Without `qualityOf`, a jitter is not checked against its link's delay. */
  constructor(
    public topology: Topology,
    readonly controllers: readonly string[],
    present?: Present,
    private readonly qualityOf?: (link: NamedLink) => LinkQuality,
    readonly hosts: readonly string[] = [],
  ) {
    for (const part of [...(present?.off ?? []), ...(present?.downLinks ?? [])]) this.conditions.set(part, 'down');
    for (const link of present?.silentLinks ?? []) this.conditions.set(link, 'silent');
    for (const { link } of present?.oneWayLinks ?? []) this.conditions.set(link, 'silent one way');
  }

  changeLink(kind: 'link-down' | 'link-up' | 'link-silent', written: WrittenLink, path: KeyPath): Change {
    const { named, index, name, otherCable } = this.link(written, path);
    if (kind === 'link-silent' && this.conditionOf(index) === 'down') {
      throw new KeyError(path, `${name} is down at this point, so it cannot go silent. Put a link-up before this.`);
    }
    const next = ({ 'link-down': 'down', 'link-up': 'up', 'link-silent': 'silent' } as const)[kind];
    this.change(index, name, next, path, otherCable);
    return { kind, ...named };
  }

  silenceOneWay(written: WrittenLink, path: KeyPath): Change {
    const { named, index } = this.workingLink(written, 'go silent one way', path);
    this.conditions.set(index, 'silent one way');
    return { kind: 'link-silent', ...named, oneWay: true };
  }

  flapLink(written: WrittenLink, periodMs: number, times: number, path: KeyPath): Change {
    const { named, index } = this.workingLink(written, 'flap', path);
    this.conditions.delete(index);
    return { kind: 'link-flap', ...named, periodMs, times };
  }

  setLink(written: WrittenLink, set: Partial<LinkQuality>, path: KeyPath): Change {
    const { named, index, name } = this.link(written, path);
    if (Object.keys(set).length === 0) {
      throw new KeyError(path, `nothing is set for ${name}. Give it a bandwidth, a delay, a jitter or a loss.`);
    }
    const before = this.qualities.get(index) ?? this.qualityOf?.(named);
    if (before) {
      const after = { ...before, ...set };
      if (after.jitterMs > after.delayMs) throw jitterAboveDelay(name, after.jitterMs, after.delayMs, path);
      this.qualities.set(index, after);
    }
    return { kind: 'link-set', ...named, set };
  }

  addLink([one, other]: Link, path: KeyPath): Change {
    const link: Link = [pickSwitch(this.topology, one, path), pickSwitch(this.topology, other, path)];
    if (link[0] === link[1]) {
      throw new KeyError(path, `${this.shown(link[0])} cannot be linked to itself. Name two switches.`);
    }
    this.topology = { ...this.topology, links: [...this.topology.links, link] };
    checkSize(this.topology, path);
    const { cables } = pickLink({ ...this.topology, labels: undefined }, [...link], path);
    return cables > 1 ? { kind: 'add-link', link, cable: cables } : { kind: 'add-link', link };
  }

  changeSwitch(kind: 'switch-down' | 'switch-up', text: string, path: KeyPath): Change {
    const name = pickSwitch(this.topology, text, path);
    this.change(name, this.shown(name), kind === 'switch-up' ? 'up' : 'down', path);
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
    let named = this.topology;
    for (const [index, { name }] of written.entries()) {
      checkNewName(name, [...path, index]);
      checkNotTaken(named, name, [...path, index]);
      if (this.hosts.includes(name)) {
        throw new KeyError([...path, index], `there is a host ${name} already. Give the switch another name.`);
      }
      named = { ...named, switches: [...named.switches, name] };
    }
    const switches = written.map(({ name, links }, index) => {
      const peers = links.map((text) => pickSwitch(named, text, [...path, index]));
      if (peers.includes(name))
        throw new KeyError([...path, index], `${name} cannot be linked to itself. Remove that link.`);
      return { name, links: peers };
    });
    const cables = switches.flatMap(({ name, links }) => links.map((peer): Link => [name, peer]));
    const grown = { ...named, links: [...named.links, ...cables] };
    checkSize(grown, path);
    const known = new Set(this.topology.switches);
    const apart = components(grown).filter((part) => !part.some((name) => known.has(name)));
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

  /** One link or one switch will fail, and the rest stay connected. */
  failOne(fault: DrawnFault, path: KeyPath): void {
    const { switches, links } = this.topology;
    if (fault !== 'switch-down' && links.length < switches.length) {
      throw new KeyError(path, 'the loss of any link would cut this network apart. Name a link, or add one.');
    }
    this.doubt(fault === 'switch-down' ? switches : [...links.keys()]);
  }

  /** The host, controller or switch that `text` means. It must have power. */
  runningNode(text: string, path: KeyPath): string {
    const ends = [...this.hosts, ...this.controllers];
    const name =
      ends.find((each) => each === text) ?? findIgnoringCase(text, ends) ?? this.switchAmong(text, ends, path);
    if (this.conditionOf(name) !== 'down') return name;
    throw new KeyError(path, `${this.shown(name)} has no power at this point. Bring it up first.`);
  }

  private switchAmong(text: string, others: readonly string[], path: KeyPath): string {
    try {
      return pickSwitch(this.topology, text, path);
    } catch (error) {
      if (!(error instanceof KeyError && error.message.startsWith('unknown switch'))) throw error;
      const names = [...others, ...this.topology.switches.map((name) => this.shown(name))];
      throw new KeyError(path, `unknown node ${quote(text)}. ${suggest(text, names)}`);
    }
  }

  private shown(name: string): string {
    return shownName(this.topology, name);
  }

  private link(written: WrittenLink, path: KeyPath) {
    const { named, index, cables } = pickLink(this.topology, written, path);
    if (cables === 1) return { named, index, name: shownLink(this.topology, { link: named.link }) };
    const [a, b] = named.link.map((end) => this.shown(end));
    const name = `cable ${named.cable ?? 1} of the ${cables} between ${a} and ${b}`;
    return { named, index, name, otherCable: `Pick another cable, as in [${a}, ${b}, 2].` };
  }

  private workingLink(written: WrittenLink, action: string, path: KeyPath) {
    const link = this.link(written, path);
    const condition = this.conditionOf(link.index);
    if (condition === 'up' || condition === 'unknown') return link;
    throw new KeyError(
      path,
      `${link.name} is ${condition} at this point, so it cannot ${action}. Put a link-up before this.`,
    );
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
