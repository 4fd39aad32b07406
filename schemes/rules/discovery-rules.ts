import { PROBE_IP } from '../../protocols/control-plane.js';
import { type Action, type Match, output, Port, type Rule } from '../../protocols/openflow/rule.js';
import { formatRule } from '../../protocols/openflow/text.js';
import { Cookie } from '../plan.js';
import { Priority } from './priorities.js';
import { Traffic } from './traffic-classes.js';

/**
 * A boot rule that passes on ARP requests does this first. A probe that has crossed a switch would otherwise place its
 * controller at the wrong port. Receivers ignore the target MAC address of a request.
 * @experimental
 */
export const markAsRelayed: Action = { kind: 'set-field', field: { arpTha: 'ff:ff:ff:ff:ff:ff' } };

export const controllerProbe: Match = { ...Traffic.arp, arpTpa: PROBE_IP, arpTha: '00:00:00:00:00:00' };

/** Sends LLDP and controllers' probes to the leader. */
export const discoveryRules: readonly Rule[] = [Traffic.lldp, controllerProbe].map((match) => ({
  priority: Priority.discovery,
  cookie: Cookie.discovery,
  match,
  actions: [output(Port.controller)],
}));

/** Whether these boot rules include `discoveryRules`, so that a switch can be probed as soon as it connects. */
export function bootsWithDiscovery(bootRules: readonly Rule[]): boolean {
  const texts = new Set(bootRules.map(formatRule));
  return discoveryRules.every((rule) => texts.has(formatRule({ ...rule, cookie: Cookie.boot })));
}

/** Shows the leader the Discover of a switch that is plugged into this port. */
export function inactivePortRule(port: number): Rule {
  return {
    priority: Priority.inactivePort,
    cookie: Cookie.inactivePort,
    match: { inPort: port, ...Traffic.dhcpFromClient },
    actions: [output(Port.controller)],
  };
}
