import { isDeepStrictEqual } from 'node:util';
import { portKey, type SwitchPort } from '../../../protocols/control-plane.js';
import { decodeEthernet } from '../../../protocols/ethernet.js';
import { METRICS, type PeeringConfig, PeeringVlan } from '../../../protocols/peering.js';
import type { Leadership, PacketIn } from '../../../schemes/leadership.js';
import { graphOf, type NetworkView, portRoles } from '../../../schemes/network-view.js';
import { Cookie, type Plan } from '../../../schemes/plan.js';
import { distances } from '../../../topologies/traversal.js';
import type { Application, ApplicationLeadership, StartApplication } from '../application.js';
import { BorderPort } from './border-port.js';
import { addChannelRules, addIsolationRules } from './channel-rules.js';
import { Credentials } from './credentials.js';
import { startHeartbeat } from './heartbeat.js';
import { ChannelMessenger, type Messenger } from './messenger.js';
import { Neighbour, type PeeringPoint, Routing } from './routing.js';

/** What runs on the channels. */
const channelUsers: readonly ((messenger: Messenger, leadership: ApplicationLeadership) => void)[] = [startHeartbeat];

export const startPeering: StartApplication = (leadership, { peering: config }) => {
  if (!config) return undefined;
  const peering = new Peering(leadership, config);
  const rounds = setInterval(() => peering.round(), config.keepaliveMs);
  leadership.signal.addEventListener('abort', () => clearInterval(rounds));
  for (const start of channelUsers) start(peering.messenger, leadership);
  return peering;
};

/** Finds the controllers of other domains, and keeps channels to them and between them. */
export class Peering implements Application {
  readonly messenger: ChannelMessenger;
  private readonly credentials: Credentials;
  private readonly routing: Routing;
  /** Every port that may lead to another domain, and those that do, by `portKey`. */
  private readonly ports = new Map<string, BorderPort>();
  private readonly neighbours = new Map<string, Neighbour>();
  private planned: unknown;
  private logged: unknown;

  constructor(
    private readonly leadership: Pick<Leadership, 'log' | 'packetOut' | 'replan' | 'workingPorts'>,
    private readonly config: PeeringConfig,
  ) {
    this.credentials = new Credentials(config);
    this.routing = new Routing(this.credentials, METRICS[config.metric], (domain, route) =>
      this.announce(domain, route),
    );
    this.messenger = new ChannelMessenger(this.credentials, {
      reachable: () => [...this.routing.routes.keys()],
      transmit: (domain, frame) => {
        const route = this.routing.routes.get(domain);
        if (route) leadership.packetOut(route.neighbour.at, frame);
        return route !== undefined;
      },
    });
  }

  onView(view: NetworkView): void {
    const outer = new Map(this.outerPorts(view).map((at) => [portKey(at), at]));
    for (const [key, port] of this.ports) {
      if (outer.delete(key)) continue;
      this.ports.delete(key);
      port.close('port down');
    }
    for (const at of outer.values()) this.open(at);
  }

  /** Until now, the switch had no rule that would have shown the answer to a hello. */
  onManaged(): void {
    this.greet();
  }

  onPacketIn({ at, cookie, frame }: PacketIn): void {
    if (cookie !== Cookie.peering) return;
    if (decodeEthernet(frame)?.vlan === PeeringVlan.signalling) this.ports.get(portKey(at))?.receive(frame);
    else if (this.neighbours.has(portKey(at))) this.messenger.deliver(frame);
  }

  round(): void {
    for (const port of this.ports.values()) port.round();
  }

  plan(view: NetworkView, plan: Plan): void {
    const { borders, transits } = this.needs();
    this.planned = { borders, transits };
    addIsolationRules(plan, view, borders);
    const summary = addChannelRules(plan, view, transits, this.config.mergeRules);
    if (!isDeepStrictEqual(summary, this.logged)) this.leadership.log({ event: 'channel-rules', ...summary });
    this.logged = summary;
  }

  private needs() {
    return { borders: [...this.neighbours.values()].map(({ at }) => at), transits: this.routing.transits() };
  }

  /** Applies news from a neighbour. A domain that is left without a peering point is looked for on every other port. */
  private reroute(key: string, apply: (neighbour: Neighbour) => void): void {
    const [neighbour, routesBefore] = [this.neighbours.get(key), this.routing.routes.size];
    if (neighbour) apply(neighbour);
    if (this.routing.routes.size < routesBefore) this.greet();
    if (!isDeepStrictEqual(this.needs(), this.planned)) void this.leadership.replan();
  }

  /** The working ports that lead to no switch or controller of this domain. */
  private outerPorts(view: NetworkView): SwitchPort[] {
    const home = view.controllers.find(({ name }) => name === view.leader)?.attachment;
    if (!home) return [];
    const [connected, rolesOf] = [distances(graphOf(view), home.switch), portRoles(view)];
    return view.switches
      .filter(({ id }) => connected.has(id))
      .flatMap((node) => {
        const working = this.leadership.workingPorts(node.id);
        return rolesOf(node).inactive.flatMap((port) => (working.includes(port) ? [{ switch: node.id, port }] : []));
      });
  }

  private open(at: SwitchPort): void {
    const { leadership, credentials, config } = this;
    const key = portKey(at);
    const port = new BorderPort(credentials, {
      transmit: (frame) => leadership.packetOut(at, frame),
      refused: (reason) => leadership.log({ event: 'peering-refused', port: at, reason }),
      up: (domain) => {
        const peer = credentials.nameOf(domain);
        const cost = config.portCosts[key] ?? METRICS[config.metric].defaultCost;
        const neighbour = new Neighbour(at, domain, cost, (signal) => {
          port.send(signal);
          leadership.log({ event: 'peering-sent', kind: signal.kind, peer });
        });
        leadership.log({ event: 'border-up', port: at, peer });
        this.neighbours.set(key, neighbour);
        this.reroute(key, () => this.routing.add(neighbour));
      },
      down: (domain, reason) => {
        leadership.log({ event: 'border-down', port: at, peer: credentials.nameOf(domain), reason });
        this.reroute(key, (neighbour) => {
          this.neighbours.delete(key);
          this.routing.remove(neighbour);
        });
      },
      signal: (signal) => this.reroute(key, (neighbour) => this.routing.take(neighbour, signal)),
    });
    this.ports.set(key, port);
    port.greet();
  }

  private greet(): void {
    for (const port of this.ports.values()) port.greet();
  }

  private announce(domain: number, point: PeeringPoint | undefined): void {
    const { credentials } = this;
    const route = point && {
      at: point.neighbour.at,
      cost: point.discovery.cost,
      via: point.discovery.via.toReversed().map((id) => credentials.nameOf(id)),
    };
    this.leadership.log({ event: 'peer-route', peer: credentials.nameOf(domain), route: route ?? null });
    if (route) this.messenger.routeFound(domain);
  }
}
