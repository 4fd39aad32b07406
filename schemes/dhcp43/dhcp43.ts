import {
  addControlPaths,
  ControlPort,
  defineScheme,
  discoveryRules,
  Plan,
  refuseResilience,
  VENDOR_CLASS,
  z,
} from '../index.js';
import { isUnanswered } from './ping-check.js';
import { needsReading, Relay } from './relay.js';
import { addRelayRules, bootRules, hastenTransitRules } from './rules.js';

const options = z.strictObject({
  pingCheck: z.boolean().default(false).describe('Ping each address, and wait 1 s for an answer, before offering it.'),
});

/** Sharma et al. 2013, section II. */
export const dhcp43 = defineScheme({
  name: 'dhcp43',
  summary: 'Level by level, relayed by the controller, whose address comes in DHCP option 43 (Sharma et al. 2013)',
  options,
  defaultResilience: { mode: 'none', k: 0 },
  sharesNetwork: true,
  growsFromLeader: true,
  refuse: ({ replicas, resilience }) =>
    replicas > 1
      ? 'dhcp43 runs one controller: its switches forward nothing until they are managed, so replicas could never ' +
        'elect a leader. Use one controller, or a scheme such as hhc.'
      : refuseResilience(resilience),

  boot: (mac) => ({
    failMode: 'secure',
    rstp: false,
    inBandRules: false,
    rules: bootRules(mac),
    meters: [],
    ssh: false,
    dhcp: 'option-43',
    tls: false,
  }),

  plan(view, { resilience }) {
    const plan = new Plan();
    for (const { id } of view.switches) plan.add(id, ...discoveryRules);
    addRelayRules(plan, view);
    addControlPaths(plan, view, resilience);
    if (resilience.mode === 'none' && view.formerLinks.length === 0) hastenTransitRules(plan, view);
    return plan;
  },

  lead(leadership, { options: { pingCheck } }) {
    const relay = new Relay(leadership.view());
    const target = `tcp:${leadership.self.ip}:${ControlPort.openflow}`;
    return {
      vendorInfo: ({ vendorClass }) => (vendorClass === VENDOR_CLASS ? target : undefined),
      checkAddress: pingCheck ? (lease) => isUnanswered(leadership, lease) : undefined,
      onView: (view) => relay.follow(view),
      onPacketIn(packet) {
        const exits = relay.exits(packet);
        leadership.packetOut(exits, packet.frame);
        for (const exit of exits) {
          // Its old rules hide the boot rule that wakes it. They report LLDP, which wakes it too.
          if (relay.leadsToLostSwitch(exit) && needsReading(packet.frame)) leadership.probeLinks(exit.switch);
        }
      },
    };
  },
});
