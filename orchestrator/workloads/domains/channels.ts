import { portKey, type SwitchPort } from '../../../protocols/control-plane.js';
import type { BuiltinContext } from '../../control-planes/builtin/context.js';
import { settledRoutes } from '../../control-planes/builtin/routes.js';
import type { CableEnd } from '../../lab/lab.js';
import type { ChannelResult } from '../../results/result.js';
import type { Wiring } from '../../testbed/wiring.js';
import { type CostOf, type Overlay, overlayOf, type PossibleChannel } from './overlay.js';
import { type DomainState, PeeringState } from './peering-state.js';

/** Sets what the controllers say of their channels against the true wiring. Domains go by index. */
export class Channels {
  readonly state = new PeeringState();
  private known: { readonly revision: number; readonly overlay: Overlay } | undefined;

  constructor(
    private readonly context: BuiltinContext,
    private readonly costOf: CostOf,
  ) {}

  nameOf(domain: number): string {
    return this.context.scenario.domains[domain]?.name ?? '';
  }

  controllerOf(domain: number): string {
    return this.context.wiring.controllers[domain]?.name ?? '';
  }

  domain(domain: number): DomainState {
    return this.state.of(this.controllerOf(domain));
  }

  overlayOf(wiring: Wiring): Overlay {
    return overlayOf(this.context.scenario, wiring, this.costOf);
  }

  overlay(): Overlay {
    const { wiring, state } = this.context;
    if (this.known?.revision !== state.revision) {
      this.known = { revision: state.revision, overlay: this.overlayOf(wiring) };
    }
    return this.known.overlay;
  }

  /**
   * The first thing that keeps the channels from being complete: every usable border link is known, and every pair that
   * the wiring connects, and no other, has a route of the best cost that has carried a heartbeat since `since`.
   */
  obstacle(since: number): string | undefined {
    const { borders, channels } = this.overlay();
    const { wiring, scenario } = this.context;
    const isUp = (end: CableEnd) => this.domain(wiring.domainOf(end.node)).borders.has(portKey(this.portAt(end)));
    const unknown = borders.find(({ cable }) => !cable.every(isUp));
    if (unknown) return `the controllers have not met across ${unknown.ends.join('-')}`;

    for (const channel of channels) {
      const [from, to] = [this.nameOf(channel.from), this.nameOf(channel.to)];
      const route = this.domain(channel.from).routes.get(to);
      if (!route) return `${from} has no route to ${to}`;
      if (route.cost !== channel.cost) return `${from}'s route to ${to} costs ${route.cost}, not ${channel.cost}`;
      if (!this.isProven(channel, since)) return `${to} does not answer ${from}'s heartbeat`;
    }
    for (const [index, { name }] of scenario.domains.entries()) {
      const { routes, borders: ports } = this.domain(index);
      if (routes.size > channels.filter(({ from }) => from === index).length) {
        return `${name} still has a route to a domain that is cut off from it`;
      }
      if (ports.size > borders.filter(({ ends }) => ends.some((end) => wiring.domainOf(end) === index)).length) {
        return `${name} has not noticed that a border link has failed`;
      }
    }
    return undefined;
  }

  /** The pairs of domains that have each answered the other's heartbeat, on their present routes. */
  provenPairs(since: number): number {
    const all = [...this.context.scenario.domains.keys()];
    const bothWays = (from: number, to: number) =>
      this.isProven({ from, to }, since) && this.isProven({ from: to, to: from }, since);
    return all.flatMap((from) => all.filter((to) => from < to && bothWays(from, to))).length;
  }

  /** The links of a channel from its first border link to its last, by each controller's own route and rules. */
  trace({ from, to }: PossibleChannel): number[] {
    const links: number[] = [];
    const cross = (domain: number, entry?: SwitchPort): void => {
      const exit = this.domain(domain).routes.get(this.nameOf(to))?.at;
      const exits = exit && (entry ? this.domain(domain).crossing(entry, exit) : [exit]);
      const hops = (exits ?? []).flatMap((port) => this.beyond(port));
      const last = hops.at(-1);
      // Routes that are still changing may seem to form a loop.
      if (!last || links.includes(last.link)) return;
      links.push(...hops.map(({ link }) => link));
      cross(this.context.wiring.domainOf(last.end.node), this.portAt(last.end));
    };
    cross(from);
    return links;
  }

  /** Each channel from controller to controller. Between a controller and a border, messages take its control path. */
  results(): ChannelResult[] {
    const { wiring } = this.context;
    const routes = settledRoutes(this.context);
    const inwards = (domain: number, border: number | undefined) => {
      const start = wiring.links[border ?? -1]?.ends.find((end) => wiring.domainOf(end) === domain);
      return routes.find(({ from }) => from === start)?.paths[0] ?? [];
    };
    return this.overlay().channels.flatMap((channel) => {
      const route = this.domain(channel.from).routes.get(this.nameOf(channel.to));
      if (!route) return [];
      const between = this.trace(channel);
      return {
        from: this.nameOf(channel.from),
        to: this.nameOf(channel.to),
        via: [...route.via],
        cost: route.cost,
        links: [...inwards(channel.from, between[0]).toReversed(), ...between, ...inwards(channel.to, between.at(-1))],
      };
    });
  }

  private isProven({ from, to }: Omit<PossibleChannel, 'cost'>, since: number): boolean {
    const { routes, provenAt } = this.domain(from);
    const route = routes.get(this.nameOf(to));
    return route !== undefined && (provenAt.get(this.nameOf(to)) ?? -Infinity) >= Math.max(since, route.since);
  }

  /** The link at a port, and its far end. */
  private beyond(port: SwitchPort): { link: number; end: CableEnd }[] {
    const isHere = (end: CableEnd) => portKey(this.portAt(end)) === portKey(port);
    return this.context.wiring.links
      .filter(({ cable }) => cable.some(isHere))
      .map(({ index, cable: [one, other] }) => ({ link: index, end: isHere(one) ? other : one }));
  }

  private portAt({ node, port }: CableEnd): SwitchPort {
    return { switch: this.context.wiring.macOf(node), port };
  }
}
