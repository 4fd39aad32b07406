import {
  BROADCAST_MAC,
  Cookie,
  distances,
  graphOf,
  type Match,
  type NetworkView,
  output,
  type Plan,
  Port,
  PROBE_IP,
  Priority,
  portRoles,
  type Rule,
  Traffic,
} from '../index.js';
import { addressBlocks } from './address-blocks.js';
import { BEACON_PORT, BootMeter, Leg, Step, Table, WavePriority } from './pipeline.js';

const GuardPriority = { pass: 1, knock: 2, impostor: 3, echo: 4 } as const;

/** What a neighbour could not send anywhere: its Discover, or its ARP request for a controller. */
const knocks = (table: number, priority: number, match: Match): Rule[] =>
  [
    { cookie: Cookie.inactivePort, traffic: Traffic.dhcpFromClient },
    { cookie: Cookie.scheme, traffic: Traffic.arp },
  ].map(({ cookie, traffic }) => ({
    table,
    priority,
    cookie,
    match: { ...match, ethDst: BROADCAST_MAC, ...traffic },
    meter: BootMeter.knocks,
    actions: [output(Port.controller)],
  }));

const sort = (table: number, priority: number, match: Match, gotoTable?: number): Rule => ({
  table,
  priority,
  cookie: Cookie.admission,
  match,
  actions: [],
  gotoTable,
});

/**
 * The rules for ports with neither a link nor a controller. Each shows the leader who knocks. One that has carrier and
 * has never led to a switch is also guarded: only what a new switch needs gets in, and in no `managed` switch's name.
 * The guards come last, and the other rules with `step`.
 */
export function addPortRules(plan: Plan, view: NetworkView, managed: ReadonlySet<string>, step: number): void {
  const rolesOf = portRoles(view);
  const guarding = everyReplicaIsPlaced(view);
  const guardTable = guardRules([...view.controllers, ...view.switches.filter(({ id }) => managed.has(id))]);
  for (const node of view.switches) {
    const { inactive, trunk } = rolesOf(node);
    const mayGuard = (port: number) => !trunk.includes(port) && !node.darkPorts?.includes(port);
    const guarded = guarding && managed.has(node.id) ? inactive.filter(mayGuard) : [];
    for (const inPort of inactive.filter((port) => !guarded.includes(port)))
      plan.add(node.id, ...knocks(Table.classify, WavePriority.knock, { inPort }).map((rule) => ({ ...rule, step })));
    // A port's guard hides this rule, so it is lifted as soon as the port has a link, and not after the trees use it.
    plan.add(node.id, { ...sort(Table.classify, WavePriority.bootPlane + 1, {}, Table.ontoBootPlane), step });
    if (guarded.length === 0) continue;
    const guards = guarded.flatMap((inPort) => [
      sort(Table.classify, WavePriority.guard, { inPort }, Table.guard),
      sort(Table.classify, Priority.discovery + 1, { inPort, ...Traffic.arp, arpTpa: PROBE_IP }),
    ]);
    plan.add(node.id, ...[...guards, ...guardTable].map((rule) => ({ ...rule, step: Step.guard })));
  }
}

/** Until then, a port that looks free may be the only way to a replica that the majority needs. */
function everyReplicaIsPlaced(view: NetworkView): boolean {
  const [first, ...others] = view.controllers.flatMap(({ attachment }) => attachment?.switch ?? []);
  if (first === undefined || view.controllers.some(({ mac }) => !mac)) return false;
  const reached = distances(graphOf(view), first);
  return others.every((home) => reached.has(home));
}

function guardRules(known: readonly { ip: string }[]): Rule[] {
  const impostors = addressBlocks(known.map(({ ip }) => ip)).flatMap((block): Match[] => [
    { ...Traffic.ip, ipSrc: block },
    { ...Traffic.arp, arpSpa: block },
  ]);
  return [
    sort(Table.guard, GuardPriority.echo, { ...Traffic.udp, udpDst: BEACON_PORT, ipDscp: Leg.echo }, Table.beacon),
    ...impostors.map((match) => sort(Table.guard, GuardPriority.impostor, match)),
    ...knocks(Table.guard, GuardPriority.knock, {}),
    ...[Traffic.dhcpFromClient, Traffic.arp, Traffic.openflowToController].map((traffic) =>
      sort(Table.guard, GuardPriority.pass, { vlan: 'none', ...traffic }, Table.ontoBootPlane),
    ),
    sort(Table.guard, 0, {}),
  ];
}
