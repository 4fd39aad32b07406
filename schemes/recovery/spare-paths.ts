import { portKey, type SwitchPort } from '../../protocols/control-plane.js';
import { type Action, type Match, output, type Rule } from '../../protocols/openflow/rule.js';
import { shortestPathTree, type Uplink } from '../../topologies/traversal.js';
import { graphOf, type NetworkView, portOn, regionOf, type ViewController } from '../network-view.js';
import { Cookie, type Plan, type Stepped } from '../plan.js';
import { Priority } from '../rules/priorities.js';
import { Traffic } from '../rules/traffic-classes.js';

/** Below the regular paths, so that a copy which meets one follows it. */
const WAY_BACK_PRIORITY = Priority.path - 1;
const FROM_PORT_PRIORITY = Priority.pathFromPort + 1;
/** Marks are group addresses in place of the source, from which no bridge learns. This one is no replica's. */
const NO_MARK = '03:00:00:00:00:00';

/** One replica's shortest ways to and from the ports of former links. */
interface Reach {
  readonly replica: ViewController;
  readonly home: SwitchPort;
  readonly mac: string;
  /** The switches on those ways but its own, parents first. */
  readonly branches: ReadonlyMap<string, Uplink>;
}

const between = (from: ViewController, to: ViewController): Match[] => [
  { ...Traffic.arp, arpSpa: from.ip, arpTpa: to.ip },
  { ...Traffic.tcp, ipSrc: from.ip, ipDst: to.ip },
];
const sendAs = (ethSrc: string): Action => ({ kind: 'set-field', field: { ethSrc } });

/**
 * Replicas without a majority have no leader to plan for a link that comes back. So while links are out of use, a copy
 * of the replicas' own traffic is sent to each of them, and whatever arrives over one is led to its replica. A copy goes
 * out along a tree, known by a mark and its port, and one that comes back loses its mark. Call this after `addControlPaths`.
 */
export function addSparePaths(plan: Plan, view: NetworkView, unused = view.formerLinks): void {
  if (view.controllers.length < 2) return;
  const exits = new Map<string, number[]>();
  const ports = new Set(view.switches.flatMap(({ id, ports }) => ports.map((port) => portKey({ switch: id, port }))));
  for (const end of unused.flatMap(({ a, b }) => [a, b])) {
    if (ports.has(portKey(end))) exits.set(end.switch, [...(exits.get(end.switch) ?? []), end.port]);
  }
  if (exits.size === 0) return;

  const reaches = view.controllers.flatMap((replica) => reachOf(replica, view, exits) ?? []);
  // Nothing may be written earlier than the regular paths allow: under restoration, a switch is out of reach until then.
  const steps = reaches.flatMap((reach) => regularRules(plan, view, reach)).map(({ step }) => step ?? 0);
  const step = steps.length > 0 ? Math.max(0, Math.min(...steps) - 1) : 0;
  const add = (id: string, priority: number, match: Match, actions: Action[]) =>
    plan.add(id, { priority, cookie: Cookie.spare, match, actions, step });

  for (const reach of reaches) {
    const { replica, home, mac, branches } = reach;
    const mark = `03${mac.slice(2)}`;
    const onward = (id: string) =>
      [...branches.values()].flatMap(({ parent, link }) => (parent === id ? [output(portOn(view, link, id))] : []));
    const out = (id: string) => (exits.get(id) ?? []).map(output);
    // A switch beyond may hold an older plan. It leads an unmarked copy to its replica, and a marked one further out.
    const marked = (id: string) => [...onward(id), ...out(id)];

    const regular = regularRules(plan, view, reach);
    // A replica whose switch is back but not linked yet has no regular path, and depends on the spare ones all the more.
    // One that no link has ever led to is reached through the boot rules, which these would override.
    const region = regionOf(home.switch, [...view.links, ...unused]);
    const pathless = reaches.filter(
      (peer) =>
        peer !== reach &&
        region.has(peer.home.switch) &&
        (exits.has(home.switch) || exits.has(peer.home.switch)) &&
        !regular.some(({ match }) => match.ipDst === peer.replica.ip),
    );
    const spareOnly = pathless
      .flatMap((peer) => between(replica, peer.replica))
      .map((match) => ({ cookie: Cookie.path, match, actions: [], step }));
    for (const rule of [...regular, ...spareOnly]) {
      const actions = [...rule.actions, ...out(home.switch), sendAs(mark), ...marked(home.switch)];
      plan.add(home.switch, {
        ...rule,
        priority: Priority.pathFromPort,
        match: { inPort: home.port, ...rule.match },
        actions,
      });
    }
    const arriving = view.controllers.flatMap((peer) => (peer === replica ? [] : between(peer, replica)));
    const leadBack = (id: string, port: number) => {
      for (const match of arriving) {
        add(id, WAY_BACK_PRIORITY, match, [output(port)]);
        for (const inPort of exits.get(id) ?? [])
          add(id, FROM_PORT_PRIORITY, { inPort, ...match }, [sendAs(NO_MARK), output(port)]);
      }
    };
    leadBack(home.switch, home.port);
    for (const [id, { link }] of branches) {
      const uplink = portOn(view, link, id);
      add(id, FROM_PORT_PRIORITY, { inPort: uplink, ethSrc: mark }, [...marked(id), sendAs(mac), ...out(id)]);
      leadBack(id, uplink);
    }
  }

  // A switch whose links are not known yet is left alone: it may be what leads to a replica.
  const linkedExits = [...exits.keys()].filter((id) =>
    reaches.some(({ home, branches }) => home.switch === id || branches.has(id)),
  );
  // Left to the boot rules, copies for a replica that is out of reach would be flooded.
  for (const lost of view.controllers.filter(({ mac, attachment }) => mac && !attachment)) {
    const matches = view.controllers.flatMap((peer) => (peer === lost ? [] : between(peer, lost)));
    for (const id of linkedExits) for (const match of matches) add(id, WAY_BACK_PRIORITY, match, []);
  }
}

function reachOf(replica: ViewController, view: NetworkView, exits: ReadonlyMap<string, unknown>): Reach | undefined {
  const { attachment: home, mac } = replica;
  if (!home || !mac) return undefined;
  const tree = shortestPathTree(graphOf(view), home.switch);
  const needed = new Set(exits.keys());
  for (const [id, { parent }] of [...tree].reverse()) if (needed.has(id)) needed.add(parent);
  return { replica, home, mac, branches: new Map([...tree].filter(([id]) => needed.has(id))) };
}

/** The rules that put a replica's traffic for its peers onto their regular paths. */
function regularRules(plan: Plan, view: NetworkView, { replica, home }: Reach): Stepped<Rule>[] {
  return plan
    .of(home.switch)
    .rules.filter(
      ({ cookie, match }) =>
        cookie === Cookie.path &&
        match.inPort === undefined &&
        (match.ipSrc ?? match.arpSpa) === replica.ip &&
        view.controllers.some(({ ip }) => ip === (match.ipDst ?? match.arpTpa)),
    );
}
