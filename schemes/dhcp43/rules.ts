import {
  type Action,
  Cookie,
  IpProtocol,
  inactivePortRule,
  type Match,
  type NetworkView,
  output,
  type Plan,
  Port,
  Priority,
  portRoles,
  type Rule,
  Traffic,
  wakeSwitch,
} from '../index.js';

/** Sharma's hybrid stack: a switch floods its own frames, takes those addressed to it, and drops all others. */
export function bootRules(mac: string): Rule[] {
  const rule = (match: Match, ...actions: Action[]): Rule => ({
    priority: Priority.bootOwn,
    cookie: Cookie.boot,
    match,
    actions,
  });
  return [
    rule({ inPort: Port.local, ethSrc: mac }, output(Port.all)),
    rule({ ethDst: mac }, output(Port.local), wakeSwitch),
  ];
}

const toController = (priority: number, cookie: number, match: Match): Rule => ({
  priority,
  cookie,
  match,
  actions: [output(Port.controller)],
});

/**
 * Sends the controller the control traffic that has no path yet. OpenFlow is taken only from an admitted switch at its
 * one port: neighbours that reported each other's flooded packet-ins would never stop.
 */
export function addRelayRules(plan: Plan, view: NetworkView): void {
  const rolesOf = portRoles(view);
  const unknownTraffic = view.controllers
    .flatMap(({ ip }): Match[] => [
      { ...Traffic.arp, arpTpa: ip },
      { ...Traffic.ip, ipProto: IpProtocol.icmp, ipDst: ip },
    ])
    .concat(Traffic.dhcpFromClient)
    .map((match) => toController(Priority.bootRelay, Cookie.scheme, match));
  for (const node of view.switches)
    plan.add(node.id, ...unknownTraffic, ...rolesOf(node).inactive.map(inactivePortRule));

  for (const { attachment } of view.controllers) {
    if (!attachment) continue;
    plan.add(attachment.switch, toController(Priority.bootRelay + 1, Cookie.scheme, { inPort: attachment.port }));
  }
  for (const { switch: ethSrc, through } of view.admissions) {
    plan.add(through.switch, toController(Priority.admission, Cookie.admission, { inPort: through.port, ethSrc }));
  }
}

/**
 * Nothing but its path carries a session beyond its first hop, so new rules there meet no frame and can all go in at
 * once. In order, a path of N hops would take N round trips. For single paths only: call it after adding them.
 */
export function hastenTransitRules(plan: Plan, view: NetworkView): void {
  const ipOf = new Map(view.switches.map(({ id, ip }) => [id, ip]));
  const sendersAt = new Map(view.switches.map(({ id, ip }) => [id, new Set<string | undefined>([ip])]));
  for (const { a, b } of view.links) {
    sendersAt.get(a.switch)?.add(ipOf.get(b.switch));
    sendersAt.get(b.switch)?.add(ipOf.get(a.switch));
  }
  for (const { ip, attachment } of view.controllers) if (attachment) sendersAt.get(attachment.switch)?.add(ip);

  for (const [id, { rules }] of plan.switches) {
    rules.forEach((rule, position) => {
      const { ipSrc, arpSpa } = rule.match;
      if (rule.cookie === Cookie.path && !sendersAt.get(id)?.has(ipSrc ?? arpSpa))
        rules[position] = { ...rule, stepIfNew: 1 };
    });
  }
}
