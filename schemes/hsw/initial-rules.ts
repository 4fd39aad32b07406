import {
  Cookie,
  discoveryRules,
  ipToNumber,
  localRules,
  type Match,
  numberToIp,
  output,
  Port,
  PROBE_IP,
  Priority,
  type Rule,
  Traffic,
  type ViewController,
  type ViewSwitch,
} from '../index.js';

/** Above the initial rules, and below all that replaces them. */
const FENCE_PRIORITY = Priority.bootRelay + 1;

/** Controllers hold the bottom of the control plane's subnet, and the probe address is its top. */
function controlPrefix(ips: readonly string[]): string {
  const top = ipToNumber(PROBE_IP);
  const length = Math.min(...ips.map((ip) => Math.clz32(ipToNumber(ip) ^ top)));
  return `${numberToIp(top - (top % 2 ** (32 - length)))}/${length}`;
}

/** The initial rules of Sakic's Table 2, which forward to `ports`. */
export function initialRules(
  controllers: readonly Pick<ViewController, 'ip'>[],
  ports: readonly number[] = [Port.normal],
): Rule[] {
  const ips = controllers.map(({ ip }) => ip);
  const matches: Match[] = [
    Traffic.dhcpFromClient,
    Traffic.dhcpFromServer,
    Traffic.sshFromSwitch,
    Traffic.sshToSwitch,
    Traffic.openflowToSwitch,
    Traffic.openflowToController,
    ...[controlPrefix(ips), ...ips].flatMap((address) => [
      { ...Traffic.arp, arpTpa: address },
      { ...Traffic.arp, arpSpa: address },
    ]),
    ...ips.flatMap((ipSrc) => ips.filter((ip) => ip !== ipSrc).map((ipDst) => ({ ...Traffic.ip, ipSrc, ipDst }))),
  ];
  const actions = ports.map(output);
  return [
    ...discoveryRules,
    ...matches.map((match) => ({ priority: Priority.bootRelay, cookie: Cookie.scheme, match, actions })),
  ];
}

/**
 * The initial rules for a switch whose RSTP is going off: the closed ports stay closed but for LLDP. The open ones are
 * named, because Open vSwitch's NORMAL no longer floods to a port once RSTP has left it.
 */
export function fencedRules(node: ViewSwitch, open: readonly number[], controllers: readonly ViewController[]): Rule[] {
  const fence = (inPort: number): Rule => ({
    priority: FENCE_PRIORITY,
    cookie: Cookie.scheme,
    match: { inPort },
    actions: [],
  });
  return [
    ...node.ports.filter((port) => !open.includes(port)).map(fence),
    ...initialRules(controllers, [Port.local, ...open]),
  ];
}

/** Floods those of a switch's own frames that have no path. */
export const ownTrafficRule: Rule = {
  priority: Priority.bootOwn,
  cookie: Cookie.scheme,
  match: { inPort: Port.local },
  actions: [output(Port.all)],
};

/** For a switch without RSTP that has no path: it floods its own traffic, and forwards nobody else's. */
export function strandedRules(node: ViewSwitch): Rule[] {
  return [...discoveryRules, ...localRules(node), ownTrafficRule];
}
