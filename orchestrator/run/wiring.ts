import type { Graph, Link } from '../../topologies/graph.js';
import { components } from '../../topologies/traversal.js';
import type { Cable, CableEnd, CableState } from '../lab/lab.js';
import type { Change } from '../scenario/scenario.js';
import { controllerIp, controllerMac, switchMac } from './addressing.js';

export interface WiredLink {
  readonly index: number;
  readonly ends: Link;
  readonly cable: Cable;
}

export interface WiredController {
  readonly name: string;
  readonly ip: string;
  readonly mac: string;
  readonly at: CableEnd;
}

/** Switches and controllers that can reach each other. */
export interface Island {
  readonly switches: readonly string[];
  readonly controllers: readonly WiredController[];
}

/** The truth about the lab: what is plugged in where, and what is broken. No controller ever sees it. */
export class Wiring {
  switches: string[] = [];
  links: WiredLink[] = [];
  controllers: readonly WiredController[] = [];
  off = new Set<string>();
  private macs = new Map<string, string>();
  private names = new Map<string, string>();
  private lastPorts = new Map<string, number>();
  private domains = new Map<string, number>();
  private states = new Map<number, CableState>();

  /** Without `domains`, all switches are one domain and all controllers its replicas. */
  static of(
    graph: Graph,
    controllerSwitches: readonly string[],
    domains: readonly { switches: readonly string[] }[] = [],
  ): Wiring {
    const wiring = new Wiring();
    wiring.domains = new Map(domains.flatMap(({ switches }, index) => switches.map((name) => [name, index])));
    for (const name of graph.switches) wiring.addSwitch(name);
    for (const ends of graph.links) wiring.addLink(ends);
    wiring.controllers = controllerSwitches.map((name, index) => ({
      name: `C${index + 1}`,
      ip: controllerIp(index + 1),
      mac: controllerMac(index + 1),
      at: wiring.nextPort(name),
    }));
    return wiring;
  }

  copy(): Wiring {
    return Object.assign(new Wiring(), structuredClone({ ...this }));
  }

  macOf(name: string): string {
    const mac = this.macs.get(name);
    if (!mac) throw new Error(`there is no switch ${name}`);
    return mac;
  }

  nameOf(mac: string): string | undefined {
    return this.names.get(mac);
  }

  /** The index of a switch's or a controller's domain. */
  domainOf(node: string): number {
    return this.domains.get(this.controllers.find(({ name }) => name === node)?.at.node ?? node) ?? 0;
  }

  /** The controllers of a node's domain. */
  replicasOf(node: string): WiredController[] {
    return this.controllers.filter(({ name }) => this.domainOf(name) === this.domainOf(node));
  }

  isBorder({ ends: [one, other] }: WiredLink): boolean {
    return this.domainOf(one) !== this.domainOf(other);
  }

  nextPort(node: string): CableEnd {
    const port = (this.lastPorts.get(node) ?? 0) + 1;
    this.lastPorts.set(node, port);
    return { node, port };
  }

  stateOf(link: WiredLink): CableState {
    return this.states.get(link.index) ?? 'up';
  }

  /** The parallel links between two switches, in the order that `cable` counts them. */
  linksBetween([one, other]: Link): WiredLink[] {
    return this.links.filter(({ ends }) => ends.includes(one) && ends.includes(other));
  }

  linkOf(change: { link: Link; cable?: number }): WiredLink {
    const link = this.linksBetween(change.link)[(change.cable ?? 1) - 1];
    if (!link) throw new Error(`there is no link ${change.link.join('-')}`);
    return link;
  }

  workingLinks(): WiredLink[] {
    return this.links.filter((link) => this.stateOf(link) === 'up' && !link.ends.some((end) => this.off.has(end)));
  }

  /** Without border links, which carry no domain's control traffic. */
  workingGraph(): Graph {
    return {
      switches: this.switches.filter((name) => !this.off.has(name)),
      links: this.workingLinks().flatMap((link) => (this.isBorder(link) ? [] : [link.ends])),
    };
  }

  islands(): Island[] {
    const running = this.controllers.filter(({ name }) => !this.off.has(name));
    return [
      ...components(this.workingGraph()).map((switches) => ({
        switches,
        controllers: running.filter(({ at }) => switches.includes(at.node)),
      })),
      ...running.filter(({ at }) => this.off.has(at.node)).map((alone) => ({ switches: [], controllers: [alone] })),
    ];
  }

  /** In each domain, the island that holds most of its replicas, and so can be managed. */
  majorities(): Island[] {
    return this.islands().filter(
      ({ controllers }) => controllers[0] && 2 * controllers.length > this.replicasOf(controllers[0].name).length,
    );
  }

  /** The switches of those islands, or undefined if there is no majority anywhere. */
  managed(): string[] | undefined {
    const majorities = this.majorities();
    return majorities.length > 0 ? majorities.flatMap(({ switches }) => switches) : undefined;
  }

  /** Tells whether two nodes, switches or controllers, have power and a way to each other now. */
  connectivity(): (one: string, other: string) => boolean {
    const islandOf = new Map(
      this.islands().flatMap((island) =>
        [...island.switches, ...island.controllers.map(({ name }) => name)].map((node) => [node, island] as const),
      ),
    );
    return (one, other) => islandOf.has(one) && islandOf.get(one) === islandOf.get(other);
  }

  /** Notes a change; the lab is told separately. `leader` must have been replaced by a name. */
  apply(change: Change): void {
    switch (change.kind) {
      case 'link-down':
        return void this.states.set(this.linkOf(change).index, 'down');
      case 'link-silent':
        return void this.states.set(this.linkOf(change).index, 'silent');
      case 'link-up':
        return void this.states.delete(this.linkOf(change).index);
      case 'switch-down':
        return void this.off.add(change.switch);
      case 'switch-up':
        return void this.off.delete(change.switch);
      case 'controller-down':
        return void this.off.add(change.controller);
      case 'controller-up':
        return void this.off.delete(change.controller);
      case 'add-switch':
        for (const { name } of change.switches) this.addSwitch(name);
        for (const { name, links } of change.switches) {
          this.domains.set(name, this.domainOf(links[0] ?? name));
          for (const peer of links) this.addLink([name, peer]);
        }
    }
  }

  after(changes: readonly Change[]): Wiring {
    const future = this.copy();
    for (const change of changes) future.apply(change);
    return future;
  }

  private addSwitch(name: string): void {
    const mac = switchMac(this.switches.push(name));
    this.macs.set(name, mac);
    this.names.set(mac, name);
  }

  private addLink(ends: Link): void {
    this.links.push({ index: this.links.length, ends, cable: [this.nextPort(ends[0]), this.nextPort(ends[1])] });
  }
}
