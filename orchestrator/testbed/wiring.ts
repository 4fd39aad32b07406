import type { Graph, Link, Topology } from '../../topologies/graph.js';
import { components } from '../../topologies/traversal.js';
import type { Cable, CableEnd } from '../lab/lab.js';
import type { Change, LinkQuality, LinkState, NamedLink } from '../scenario/change.js';
import { EventValidator } from '../scenario/event-validator.js';
import { hostsOf } from '../scenario/hosts.js';
import { PERFECT_LINKS, pairKey, qualityFinder } from '../scenario/link-quality.js';
import { managementOf } from '../scenario/management.js';
import type { LinkSettings, Scenario, ScenarioHost } from '../scenario/scenario.js';
import { controllerIp, controllerMac, switchMac } from './addressing.js';
import { PortNumbers } from './port-numbers.js';
import { type WiredHost, wiredHost } from './wired-hosts.js';

export interface WiredLink {
  readonly index: number;
  readonly ends: Link;
  readonly cable: Cable;
}

export interface WiredController {
  readonly name: string;
  readonly ip: string;
  readonly mac: string;
  /** Out of band it has no cable here, and the port is 0. Random faults spare the same switches all the same. */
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
  hosts: readonly WiredHost[] = [];
  /** Present if every switch and controller has a cable to a management network, which never fails. */
  management: { readonly delayMs: number } | undefined;
  off = new Set<string>();
  private macs = new Map<string, string>();
  private names = new Map<string, string>();
  private ports = PortNumbers.after([]);
  private domains = new Map<string, number>();
  private faults = new Map<number, { state: LinkState; from?: string }>();
  private qualities: LinkQuality[] = [];
  private byPair = new Map<string, readonly WiredLink[]>();
  private byEnd = new Map<string, WiredLink>();

  private constructor(private readonly firstQualityOf: (link: NamedLink) => LinkQuality) {}

  static for(scenario: Scenario): Wiring {
    const { topology, controllers, domains, links } = scenario;
    return Wiring.of(topology, controllers, domains, links, hostsOf(scenario), managementOf(scenario));
  }

  /** Without `domains`, all switches are one domain and all controllers its replicas. */
  static of(
    graph: Graph & Pick<Topology, 'ports' | 'hosts'>,
    controllerSwitches: readonly string[],
    domains: readonly { switches: readonly string[] }[] = [],
    settings: LinkSettings = PERFECT_LINKS,
    hosts: readonly ScenarioHost[] = [],
    management?: Wiring['management'],
  ): Wiring {
    const wiring = new Wiring(qualityFinder(settings));
    wiring.domains = new Map(domains.flatMap(({ switches }, index) => switches.map((name) => [name, index])));
    for (const name of graph.switches) wiring.addSwitch(name);
    wiring.management = management;
    wiring.ports = PortNumbers.after([
      ...graph.links.flatMap((ends, index) =>
        ends.map((node, end) => ({ node, port: graph.ports?.[index]?.[end] ?? 0 })),
      ),
      // A controller's cable must not be where an application expects one of the file's hosts.
      ...[...(graph.hosts ?? []), ...hosts].map(({ at, port = 0 }) => ({ node: at, port })),
    ]);
    for (const [index, ends] of graph.links.entries()) wiring.addLink(ends, graph.ports?.[index]);
    wiring.controllers = controllerSwitches.map((name, index) => ({
      name: `C${index + 1}`,
      ip: controllerIp(index + 1),
      mac: controllerMac(index + 1),
      at: wiring.ports.take(name, management && 0),
    }));
    wiring.hosts = hosts.map((host) => wiredHost(host, wiring.ports.take(host.at, host.port)));
    for (const { name, at } of wiring.controllers) wiring.domains.set(name, wiring.domainOf(at.node));
    return wiring;
  }

  /** The copy shares the links and controllers themselves, which never change. */
  copy(): Wiring {
    const copy = new Wiring(this.firstQualityOf);
    copy.switches = [...this.switches];
    copy.links = [...this.links];
    copy.controllers = this.controllers;
    copy.hosts = this.hosts;
    copy.management = this.management;
    copy.off = new Set(this.off);
    copy.macs = new Map(this.macs);
    copy.names = new Map(this.names);
    copy.ports = this.ports.copy();
    copy.domains = new Map(this.domains);
    copy.faults = new Map(this.faults);
    copy.qualities = [...this.qualities];
    copy.byPair = new Map(this.byPair);
    copy.byEnd = new Map(this.byEnd);
    return copy;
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
    return this.domains.get(node) ?? 0;
  }

  /** The controllers of a node's domain. */
  replicasOf(node: string): WiredController[] {
    return this.controllers.filter(({ name }) => this.domainOf(name) === this.domainOf(node));
  }

  isBorder({ ends: [one, other] }: WiredLink): boolean {
    return this.domainOf(one) !== this.domainOf(other);
  }

  stateOf(link: WiredLink): LinkState {
    return this.faults.get(link.index)?.state ?? 'up';
  }

  /** The end whose frames are lost on a link that is silent one way. */
  silentFrom(link: WiredLink): string | undefined {
    return this.faults.get(link.index)?.from;
  }

  impairmentOf(link: WiredLink): Omit<LinkQuality, 'bandwidth'> {
    const { delayMs, jitterMs, loss } = this.qualityOf(link);
    return { delayMs, jitterMs, loss };
  }

  bandwidthOf(link: WiredLink): number | null {
    return this.qualityOf(link).bandwidth;
  }

  /** The parallel links between two switches, in the order that `cable` counts them. */
  linksBetween(ends: Link): readonly WiredLink[] {
    return this.byPair.get(pairKey(ends)) ?? [];
  }

  /** The link between two switches that is plugged into a port. */
  linkAt({ node, port }: CableEnd): WiredLink | undefined {
    return this.byEnd.get(`${node} ${port}`);
  }

  /** The cable of a change, starting at the switch that the change names first. */
  cableOf(change: NamedLink): Cable {
    const [one, other] = this.linkOf(change).cable;
    return one.node === change.link[0] ? [one, other] : [other, one];
  }

  linkOf(change: NamedLink): WiredLink {
    const link = this.linksBetween(change.link)[(change.cable ?? 1) - 1];
    if (!link) throw new Error(`there is no link ${change.link.join('-')}`);
    return link;
  }

  /** Those that carry frames both ways, even if they lose some. */
  workingLinks(): WiredLink[] {
    return this.links.filter(
      (link) =>
        this.stateOf(link) === 'up' && this.qualityOf(link).loss < 1 && !link.ends.some((end) => this.off.has(end)),
    );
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
    if (this.management) return [{ switches: this.workingGraph().switches, controllers: running }];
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
        return void this.faults.set(this.linkOf(change).index, { state: 'down' });
      case 'link-silent':
        return void this.faults.set(
          this.linkOf(change).index,
          change.oneWay ? { state: 'one-way', from: change.link[0] } : { state: 'silent' },
        );
      case 'link-up':
      case 'link-flap':
        return void this.faults.delete(this.linkOf(change).index);
      case 'link-set': {
        const link = this.linkOf(change);
        this.qualities[link.index] = { ...this.qualityOf(link), ...change.set };
        return;
      }
      case 'add-link':
        return void this.addLink(change.link);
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

  /** For checking a further event against the network as it is now. `labels` are the user's names for its switches. */
  validator({ name, labels }: Topology): EventValidator {
    const that = (state: LinkState) =>
      [...this.faults].flatMap(([index, fault]) => (fault.state === state ? [index] : []));
    return new EventValidator(
      { name, labels, switches: [...this.switches], links: this.links.map(({ ends }) => ends) },
      this.controllers.map((controller) => controller.name),
      {
        off: [...this.off],
        downLinks: that('down'),
        silentLinks: that('silent'),
        oneWayLinks: that('one-way').map((link) => ({ link })),
      },
      (link) =>
        this.linksBetween(link.link)[(link.cable ?? 1) - 1]
          ? this.qualityOf(this.linkOf(link))
          : this.firstQualityOf(link),
      this.hosts.map((host) => host.name),
    );
  }

  private qualityOf({ index, ends }: WiredLink): LinkQuality {
    const quality = this.qualities[index];
    if (!quality) throw new Error(`there is no link ${ends.join('-')}`);
    return quality;
  }

  private addSwitch(name: string): void {
    const mac = switchMac(this.switches.push(name));
    this.macs.set(name, mac);
    this.names.set(mac, name);
  }

  private addLink(ends: Link, ports?: readonly number[]): void {
    const cable: Cable = [this.ports.take(ends[0], ports?.[0]), this.ports.take(ends[1], ports?.[1])];
    const link: WiredLink = { index: this.links.length, ends, cable };
    const parallel = [...this.linksBetween(ends), link];
    const quality = this.firstQualityOf({ link: ends, cable: parallel.length });
    this.links.push(link);
    this.byPair.set(pairKey(ends), parallel);
    for (const { node, port } of link.cable) this.byEnd.set(`${node} ${port}`, link);
    // A link that is plugged into a standing lab has no distance, and so may lack the delay that the jitter needs.
    this.qualities.push({ ...quality, jitterMs: Math.min(quality.jitterMs, quality.delayMs) });
  }
}
