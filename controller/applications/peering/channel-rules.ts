import { portKey, type SwitchPort } from '../../../protocols/control-plane.js';
import { type Match, type Meter, output, Port, type Rule } from '../../../protocols/openflow/rule.js';
import { type Crossing, PeeringVlan } from '../../../protocols/peering.js';
import { anyOf, type DomainSet, membersOf, NOBODY_MAC, setOf } from '../../../protocols/peering-ids.js';
import { graphOf, type NetworkView, portOn } from '../../../schemes/network-view.js';
import { Cookie, type Plan } from '../../../schemes/plan.js';
import { Priority } from '../../../schemes/rules/priorities.js';
import { shortestPath } from '../../../topologies/traversal.js';

/** Messages from some domains to one, which come in over one border link. Without an exit, they are for this domain. */
export interface Transit {
  readonly entry: SwitchPort;
  readonly exit?: SwitchPort;
  readonly sources: DomainSet;
  readonly destination: number;
}

/** Above all of a scheme's rules. */
const Layer = {
  closed: Priority.discovery + 10,
  hello: Priority.discovery + 20,
  open: Priority.discovery + 30,
  nobody: Priority.discovery + 40,
} as const;

/** Each frame costs the controller a signature check, and anyone can send them. Known neighbours bypass this. */
const hellos: Meter = { id: PeeringVlan.signalling, packetsPerSecond: 200, burst: 400 };

const signalling = { vlan: PeeringVlan.signalling };
const channel = { vlan: PeeringVlan.channel };

function rule(priority: number, match: Match, ...ports: number[]): Rule {
  return { priority, cookie: Cookie.peering, match, actions: ports.map(output) };
}

/** Closes the channel VLAN on every port, and a border port to all but signalling. */
export function addIsolationRules(plan: Plan, view: NetworkView, borders: readonly SwitchPort[]): void {
  for (const { id } of view.switches) {
    plan.of(id).meters.push(hellos);
    plan.add(id, rule(Layer.closed, channel), { ...rule(Layer.hello, signalling, Port.controller), meter: hellos.id });
    const ports = borders.filter((border) => border.switch === id).map(({ port }) => port);
    for (const inPort of ports) {
      plan.add(id, rule(Layer.closed, { inPort }), rule(Layer.open, { inPort, ...signalling }, Port.controller));
    }
    if (ports.length === 0) continue;
    plan.add(
      id,
      rule(Layer.nobody, { ethSrc: NOBODY_MAC, ...channel }),
      rule(Layer.nobody, { ethDst: NOBODY_MAC, ...channel }),
    );
  }
}

/** From one port of a switch to another, with the sources that go this way to each destination. */
interface Passage {
  readonly entry: SwitchPort;
  readonly outPort: number;
  readonly sources: Map<number, DomainSet>;
}

/** Opens each transit's shortest way through the domain. Unmerged, that takes a rule for each pair on each switch. */
export function addChannelRules(plan: Plan, view: NetworkView, transits: readonly Transit[], merge: boolean) {
  const passages = new Map<string, Passage>();
  const crossings = new Map<string, Crossing>();
  for (const { entry, exit, sources, destination } of transits) {
    const steps = exit ? stepsBetween(view, entry, exit) : [{ entry, outPort: Port.controller }];
    for (const step of steps) {
      const key = `${portKey(step.entry)} ${step.outPort}`;
      const passage = passages.get(key) ?? { ...step, sources: new Map() };
      passage.sources.set(destination, (passage.sources.get(destination) ?? 0n) | sources);
      passages.set(key, passage);
    }
    const exits = steps.map((step) => ({ switch: step.entry.switch, port: step.outPort }));
    if (exit) crossings.set(`${portKey(entry)} ${portKey(exit)}`, { entry, exits });
  }

  let [rules, unmergedRules] = [0, 0];
  for (const { entry, outPort, sources } of passages.values()) {
    const pairs = eachPair(sources);
    const blocks = merge ? merged(sources) : pairs;
    for (const [from, to] of blocks) {
      const match = { inPort: entry.port, ethSrc: anyOf(from), ethDst: anyOf(to), ...channel };
      plan.add(entry.switch, rule(Layer.open, match, outPort));
    }
    rules += blocks.length;
    unmergedRules += pairs.length;
  }
  return { rules, unmergedRules, crossings: [...crossings.values()] };
}

function stepsBetween(view: NetworkView, entry: SwitchPort, exit: SwitchPort): Omit<Passage, 'sources'>[] {
  const { switches = [], links = [] } = shortestPath(graphOf(view), entry.switch, exit.switch) ?? {};
  return switches.map((id, position) => {
    const [arriving, leaving] = [links[position - 1], links[position]];
    return {
      entry: arriving === undefined ? entry : { switch: id, port: portOn(view, arriving, id) },
      outPort: leaving === undefined ? exit.port : portOn(view, leaving, id),
    };
  });
}

/** Every one of the sources may send to every one of the destinations. */
type Block = [sources: DomainSet, destinations: DomainSet];

function eachPair(sources: Passage['sources']): Block[] {
  return [...sources].flatMap(([to, all]) => membersOf(all).map((from): Block => [setOf([from]), setOf([to])]));
}

/** Only destinations with the same sources share a rule: any wider mask would admit a pair that nobody activated. */
function merged(sources: Passage['sources']): Block[] {
  const destinations = new Map<DomainSet, DomainSet>();
  for (const [to, from] of sources) destinations.set(from, (destinations.get(from) ?? 0n) | setOf([to]));
  return [...destinations];
}
