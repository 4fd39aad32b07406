import type { SwitchPort } from '../../../protocols/control-plane.js';
import type { Metric } from '../../../protocols/peering.js';
import {
  type Discovery,
  isProven,
  originate,
  type RoutingSignal,
  type Withdrawal,
} from '../../../protocols/peering-frames.js';
import { type DomainSet, setOf } from '../../../protocols/peering-ids.js';
import type { Transit } from './channel-rules.js';
import type { Credentials } from './credentials.js';

/** The far end of one border link. The maps and sets go by the domain that a route leads to. */
export class Neighbour {
  readonly heard = new Map<number, Discovery>();
  /** News that is held back until the last of its batch. */
  readonly batch: (Discovery | Withdrawal)[] = [];
  /** The route that it was last told of, or `own` for this domain itself. */
  readonly offered = new Map<number, PeeringPoint | 'own'>();
  /** Discoveries that it has yet to answer, and that it has yet to get an answer to. */
  readonly awaited = new Set<number>();
  readonly owed = new Set<number>();
  readonly sourcesIn = new Map<number, DomainSet>();
  readonly sourcesOut = new Map<number, DomainSet>();

  constructor(
    readonly at: SwitchPort,
    readonly domain: number,
    readonly linkCost: number,
    readonly send: (signal: RoutingSignal) => void,
  ) {}
}

/** A way to another domain: the port that its discovery came in by, and at what cost. */
export interface PeeringPoint {
  readonly neighbour: Neighbour;
  readonly discovery: Discovery;
}

/**
 * Discovery and activation, without I/O. Discoveries spread from each domain along the best routes, and carry their path,
 * so that none comes back. Activations return along them, and say which sources each link has to let in.
 */
export class Routing {
  /** The peering point in use for each domain. */
  readonly routes = new Map<number, PeeringPoint>();
  private readonly neighbours = new Set<Neighbour>();
  private readonly trusted: DomainSet;

  constructor(
    private readonly credentials: Credentials,
    private readonly metric: Metric,
    private readonly onRoute: (domain: number, route: PeeringPoint | undefined) => void,
  ) {
    this.trusted = setOf([...credentials.trusted.keys()]);
  }

  add(neighbour: Neighbour): void {
    this.neighbours.add(neighbour);
    this.update();
  }

  remove(neighbour: Neighbour): void {
    this.neighbours.delete(neighbour);
    this.update();
  }

  take(neighbour: Neighbour, signal: RoutingSignal): void {
    if (signal.kind === 'activation') {
      for (const [destination, sources] of signal.routes) {
        neighbour.sourcesIn.set(destination, BigInt(sources));
        neighbour.awaited.delete(destination);
      }
    } else {
      neighbour.batch.push(signal);
      if (signal.more) return;
      for (const news of neighbour.batch.splice(0)) {
        neighbour.heard.delete(news.origin);
        if (news.kind === 'withdrawal') continue;
        neighbour.owed.add(news.origin);
        if (this.isSound(news, neighbour)) neighbour.heard.set(news.origin, news);
      }
    }
    this.update();
  }

  /** What enters this domain, for itself or to cross it. */
  transits(): Transit[] {
    return [this.credentials.id, ...this.routes.keys()].flatMap((destination) => this.transitsTo(destination));
  }

  /**
   * Frames have no TTL. A loop would need a domain that takes a source's frames at two ports, or takes back its own, so
   * each source gets one port at most, even while activations are on their way.
   */
  private transitsTo(destination: number): Transit[] {
    const route = this.routes.get(destination);
    let unclaimed = this.trusted & ~setOf([this.credentials.id, destination, ...(route?.discovery.via ?? [])]);
    return [...this.neighbours].flatMap(({ at, offered, sourcesIn }) => {
      const sources = offered.has(destination) ? (sourcesIn.get(destination) ?? 0n) & unclaimed : 0n;
      unclaimed &= ~sources;
      return sources === 0n ? [] : [{ entry: at, exit: route?.neighbour.at, sources, destination }];
    });
  }

  private isSound(discovery: Discovery, { domain }: Neighbour): boolean {
    const { id, trusted } = this.credentials;
    const path = [discovery.origin, ...discovery.via];
    const key = trusted.get(discovery.origin);
    return (
      key !== undefined &&
      path.at(-1) === domain &&
      path.every((each, index) => each !== id && trusted.has(each) && path.indexOf(each) === index) &&
      this.metric.compare(discovery.cost, discovery.firstCost) >= 0 &&
      isProven(discovery, id, key)
    );
  }

  private update(): void {
    for (const domain of this.credentials.trusted.keys()) this.choose(domain);
    for (const neighbour of this.neighbours) this.offerRoutes(neighbour);
    for (const neighbour of this.neighbours) this.activateRoutes(neighbour);
  }

  /** The best cost wins, then the fewest domains, then the port in use. */
  private choose(domain: number): void {
    const present = this.routes.get(domain);
    const isNew = ({ neighbour }: PeeringPoint) => Number(neighbour !== present?.neighbour);
    const [best] = [...this.neighbours]
      .flatMap((neighbour) => {
        const discovery = neighbour.heard.get(domain);
        return discovery ? [{ neighbour, discovery }] : [];
      })
      .sort(
        (one, other) =>
          this.metric.compare(one.discovery.cost, other.discovery.cost) ||
          one.discovery.via.length - other.discovery.via.length ||
          isNew(one) - isNew(other),
      );
    if (best?.discovery === present?.discovery) return;
    if (best) this.routes.set(domain, best);
    else this.routes.delete(domain);
    this.onRoute(domain, best);
  }

  private offerRoutes(neighbour: Neighbour): void {
    const news: (Discovery | Withdrawal)[] = [];
    for (const origin of this.credentials.trusted.keys()) {
      const offer = this.offerFor(neighbour, origin);
      if (offer === neighbour.offered.get(origin)) continue;
      if (offer) {
        neighbour.offered.set(origin, offer);
        neighbour.awaited.add(origin);
        news.push(this.discoveryFor(neighbour, offer));
      } else {
        neighbour.offered.delete(origin);
        neighbour.awaited.delete(origin);
        news.push({ kind: 'withdrawal', origin });
      }
    }
    for (const item of news) neighbour.send({ ...item, more: item !== news.at(-1) });
  }

  private offerFor({ domain }: Neighbour, origin: number): PeeringPoint | 'own' | undefined {
    if (origin === this.credentials.id) return 'own';
    const route = this.routes.get(origin);
    return origin === domain || route?.discovery.via.includes(domain) ? undefined : route;
  }

  private discoveryFor({ domain, linkCost }: Neighbour, offer: PeeringPoint | 'own'): Discovery {
    const { id, privateKey } = this.credentials;
    if (offer === 'own') return originate(id, domain, linkCost, privateKey);
    const { discovery } = offer;
    return { ...discovery, via: [...discovery.via, id], cost: this.metric.extend(discovery.cost, linkCost) };
  }

  /** A route is activated once all who were offered it have answered, so one activation a link serves all behind it. */
  private activateRoutes(neighbour: Neighbour): void {
    const routes: [number, number][] = [];
    for (const destination of this.credentials.trusted.keys()) {
      const inUse = this.routes.get(destination)?.neighbour === neighbour;
      if (inUse && [...this.neighbours].some(({ awaited }) => awaited.has(destination))) continue;
      const sources = inUse ? this.sourcesFor(destination) : 0n;
      if (!neighbour.owed.delete(destination) && sources === (neighbour.sourcesOut.get(destination) ?? 0n)) continue;
      neighbour.sourcesOut.set(destination, sources);
      routes.push([destination, Number(sources)]);
    }
    if (routes.length > 0) neighbour.send({ kind: 'activation', routes });
  }

  private sourcesFor(destination: number): DomainSet {
    return this.transitsTo(destination).reduce((all, { sources }) => all | sources, setOf([this.credentials.id]));
  }
}
