import { ipToNumber, numberToIp } from '../../protocols/addresses.js';
import { PROBE_IP } from '../../protocols/control-plane.js';
import { type Match, output, Port, type Rule } from '../../protocols/openflow/rule.js';
import type { ViewController, ViewSwitch } from '../network-view.js';
import { Cookie } from '../plan.js';
import { discoveryRules } from '../rules/discovery-rules.js';
import { Priority } from '../rules/priorities.js';
import { localRules } from '../rules/replicated-paths.js';
import { Traffic } from '../rules/traffic-classes.js';

/** Above the initial rules, and below all that replaces them. */
const FENCE_PRIORITY = Priority.bootRelay + 1;

/** Controllers hold the bottom of the control plane's subnet, and the probe address is its top. */
function controlPrefix(ips: readonly string[]): string {
  const top = ipToNumber(PROBE_IP);
  const length = Math.min(...ips.map((ip) => Math.clz32(ipToNumber(ip) ^ top)));
  return `${numberToIp(top - (top % 2 ** (32 - length)))}/${length}`;
}

/** The initial rules of Sakic's Table 2. */
export function initialRules(controllers: readonly Pick<ViewController, 'ip'>[]): Rule[] {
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
  const actions = [output(Port.normal)];
  return [
    ...discoveryRules,
    ...matches.map((match) => ({ priority: Priority.bootRelay, cookie: Cookie.scheme, match, actions })),
  ];
}

/** Keeps a port closed to NORMAL when RSTP no longer does. LLDP still passes, and so will the resilient paths. */
export function fenceRule(inPort: number): Rule {
  return { priority: FENCE_PRIORITY, cookie: Cookie.scheme, match: { inPort }, actions: [] };
}

/** For a switch without RSTP that has no path: it floods its own traffic, and forwards nobody else's. */
export function strandedRules(node: ViewSwitch): Rule[] {
  return [
    ...discoveryRules,
    ...localRules(node),
    { priority: Priority.bootOwn, cookie: Cookie.scheme, match: { inPort: Port.local }, actions: [output(Port.all)] },
  ];
}
