import {
  ControlPort,
  defineScheme,
  discoveryRules,
  duration,
  EtherType,
  formatDuration,
  Plan,
  VENDOR_CLASS,
  z,
} from '../index.js';

const options = z.strictObject({
  managementDelay: duration(0, 10_000)
    .transform(formatDuration)
    .prefault('0ms')
    .describe('One way across the management network.'),
});

const lldpRules = discoveryRules.filter(({ match }) => match.ethType === EtherType.lldp);

/** The baseline for all other schemes. Switches still get their address and their controllers by DHCP. */
export const outOfBand = defineScheme({
  name: 'out-of-band',
  summary: 'The baseline: every switch has a cable of its own to a management network',
  options,
  management: ({ managementDelay }) => ({ delayMs: duration().parse(managementDelay) }),

  boot: () => ({
    failMode: 'secure',
    rstp: false,
    inBandRules: false,
    rules: [],
    meters: [],
    ssh: false,
    dhcp: 'option-43',
    tls: false,
  }),

  plan(view) {
    const plan = new Plan();
    for (const { id } of view.switches) plan.add(id, ...lldpRules);
    return plan;
  },

  lead({ replicas }) {
    const targets = replicas.map(({ ip }) => `tcp:${ip}:${ControlPort.openflow}`).join(',');
    return { vendorInfo: ({ vendorClass }) => (vendorClass === VENDOR_CLASS ? targets : undefined) };
  },
});
