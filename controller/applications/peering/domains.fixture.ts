// Real peering applications on a network of queues, so that a test decides the order of everything.
import { newKeyPair } from '../../../orchestrator/workloads/domains/briefing.js';
import { portKey } from '../../../protocols/control-plane.js';
import { PeeringVlan } from '../../../protocols/peering.js';
import { domainMac } from '../../../protocols/peering-ids.js';
import { walk } from '../../../schemes/packet-walker.js';
import { Cookie, Plan } from '../../../schemes/plan.js';
import { Peering } from './peering.js';

export const keys = Array.from({ length: 10 }, newKeyPair);

/** Every domain is a line of two switches. Port 1 joins them, port 2 has the controller, and port 3 a host. */
export const hostPort = (domain, side = 0) => ({ switch: `D${domain}.${side}`, port: 3 });
const innerLink = (domain) => ({ a: { switch: `D${domain}.0`, port: 1 }, b: { switch: `D${domain}.1`, port: 1 } });

export class Domains {
  readonly links;
  readonly members;
  /** Frames on their way, by the port that they left. */
  readonly queues = new Map();
  /** Every frame that left a port. */
  readonly sent = [];

  /** A border is `[domain, domain, cost]`. */
  constructor(count, borders, { metric = 'hops', mergeRules = true, untrusted = [] } = {}) {
    this.links = borders.map(([one, other, cost = 1], index) => ({
      a: { switch: `D${one}.${index % 2}`, port: 10 + index },
      b: { switch: `D${other}.${(index >> 1) % 2}`, port: 10 + index },
      cost,
      state: 'up',
    }));
    const identities = keys.slice(0, count).map(({ publicKey }, id) => ({ id, name: `D${id}`, publicKey }));
    const trusted = identities.filter(({ id }) => !untrusted.includes(id));
    this.members = identities.map(({ id, name }) => {
      const log = [];
      const ends = this.links.flatMap(({ a, b, cost }) =>
        [a, b].map((end) => [portKey(end), metric === 'hops' ? 1 : cost]),
      );
      const config = { id, name, privateKey: keys[id].privateKey, trusted, metric, mergeRules, keepaliveMs: 250 };
      const leadership = {
        log: (event) => log.push(event),
        packetOut: (from, frame) => this.transmit(from, frame),
        replan: async () => {},
        workingPorts: (node) => this.portsOf(node),
      };
      return { log, peering: new Peering(leadership, { ...config, portCosts: Object.fromEntries(ends) }) };
    });
    this.showViews();
  }

  set(link, state) {
    this.links[link].state = state;
    if (state !== 'up') for (const end of [this.links[link].a, this.links[link].b]) this.queues.delete(portKey(end));
    this.showViews();
  }

  /** Hands a frame to the controller whose port this is. */
  inject(at, frame) {
    this.members[domainOf(at)].peering.onPacketIn({ at, cookie: Cookie.peering, frame });
  }

  /** Delivers until all is quiet. `random` picks the link that goes next. */
  settle(random = () => 0, afterEach = () => {}) {
    for (let steps = 0; this.queues.size > 0; steps++) {
      if (steps > 20_000) throw new Error('the domains never come to rest');
      const [key, queue] = [...this.queues][Math.floor(random() * this.queues.size)];
      const { to, frame } = queue.shift();
      if (queue.length === 0) this.queues.delete(key);
      this.inject(to, frame);
      afterEach();
    }
    return this;
  }

  rounds(count) {
    for (let round = 0; round < count; round++) {
      for (const { peering } of this.members) peering.round();
      this.settle();
    }
  }

  route(from, to) {
    return this.members[from].log.findLast(({ event, peer }) => event === 'peer-route' && peer === `D${to}`)?.route;
  }

  events(name) {
    return this.members.flatMap(({ log }) => log.filter(({ event }) => event === name));
  }

  /** The switches' tables and wiring, for the packet walker. */
  network() {
    const plan = new Plan();
    for (const [id, { peering }] of this.members.entries()) peering.plan(this.viewOf(id), plan);
    const working = this.links.filter(({ state }) => state === 'up');
    const edgePorts = this.members.flatMap((_, id) => [hostPort(id, 0), hostPort(id, 1)]);
    return { tables: plan.switches, links: [...this.members.map((_, id) => innerLink(id)), ...working], edgePorts };
  }

  /** Follows a message from the port that its sender would use. */
  follow(network, from, to) {
    const exit = this.route(from, to)?.at;
    const entry = exit && this.farEnd(exit);
    if (!entry) return { deliveries: [], loops: false };
    return walk(network, { switch: entry.switch, inPort: entry.port }, channelPacket(from, to));
  }

  private farEnd(from) {
    const link = this.links.find(({ a, b }) => [a, b].some((end) => portKey(end) === portKey(from)));
    return link?.state === 'up' ? [link.a, link.b].find((end) => portKey(end) !== portKey(from)) : undefined;
  }

  private transmit(from, frame) {
    const to = this.farEnd(from);
    this.sent.push({ from, to, frame });
    if (to) this.queues.set(portKey(from), [...(this.queues.get(portKey(from)) ?? []), { to, frame }]);
  }

  private portsOf(node) {
    const ends = this.links.flatMap(({ a, b, state }) => (state === 'down' ? [] : [a, b]));
    return [1, 2, 3, ...ends.filter((end) => end.switch === node).map(({ port }) => port)];
  }

  private viewOf(id) {
    return {
      leader: 'C',
      controllers: [{ name: 'C', attachment: { switch: `D${id}.0`, port: 2 } }],
      switches: [`D${id}.0`, `D${id}.1`].map((node) => ({ id: node, ports: this.portsOf(node) })),
      links: [innerLink(id)],
      formerLinks: [],
      tree: [0],
    };
  }

  private showViews() {
    for (const [id, { peering }] of this.members.entries()) peering.onView(this.viewOf(id));
  }
}

export const domainOf = (at) => Number(/\d+/.exec(at.switch)[0]);

export const channelPacket = (from, to) => ({
  vlan: PeeringVlan.channel,
  ethSrc: domainMac(from),
  ethDst: domainMac(to),
});
