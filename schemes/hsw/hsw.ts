import { defineScheme, duration, formatDuration, refuseResilience, sakicTableBounds, z } from '../index.js';
import { agreeForNeighbours } from './agreement.js';
import { initialRules, strandedRules } from './initial-rules.js';
import { planHsw } from './plan.js';
import { provision } from './provisioning.js';
import { Takeover } from './takeover.js';

/** The sum of Sakic's Table 5. */
const PAPER_TIMER_MS = 55_000;
/** Also catches a bare number that was meant as seconds. */
const SHORTEST_TIMER_MS = 500;
const LONGEST_TIMER_MS = 3_600_000;

const timerRange = {
  error: `a duration from ${formatDuration(SHORTEST_TIMER_MS)} to 1h, such as 3s; a bare number counts milliseconds`,
};

const options = z.strictObject({
  rstpTimer: z
    .union(
      [
        duration(SHORTEST_TIMER_MS, LONGEST_TIMER_MS),
        z.number().min(SHORTEST_TIMER_MS, timerRange).max(LONGEST_TIMER_MS, timerRange),
      ],
      timerRange,
    )
    .default(PAPER_TIMER_MS)
    .describe('How long no new switch must appear before RSTP is turned off. Default: 55s, as in the paper.'),
});

/** Sakic et al. 2020, section 4. */
export const hsw = defineScheme({
  name: 'hsw',
  summary: 'All switches at once over RSTP, which is then turned off for duplicated disjoint paths (Sakic et al. 2020)',
  options,
  defaultResilience: { mode: 'replication', k: 1 },
  refuse: ({ resilience }) => refuseResilience(resilience),

  boot: () => ({
    failMode: 'standalone',
    rstp: true,
    inBandRules: true,
    rules: [],
    meters: [],
    ssh: true,
    dhcp: 'address',
    tls: false,
  }),

  plan: (view, { resilience }) => planHsw(view, resilience),

  lead(leadership, { options: { rstpTimer } }) {
    const takeover = new Takeover(leadership, rstpTimer);
    const provisioning = provision(leadership, (mac) => takeover.phase(mac) === 'rstp');
    agreeForNeighbours(leadership);
    return {
      beforeAdoption: provisioning.beforeAdoption,
      onLease(lease) {
        takeover.expect(lease.mac);
        provisioning.onLease?.(lease);
      },
      firstRules: ({ mac, ip }) =>
        takeover.phase(mac) === 'rstp' ? initialRules(leadership.replicas) : strandedRules({ id: mac, ip, ports: [] }),
      runsSpanningTree: (id) => takeover.phase(id) !== 'resilient',
      onManaged: (id) => void takeover.managed(id),
      onView: () => takeover.advance(),
      busy: () => takeover.busy,
    };
  },

  idleMs: ({ rstpTimer }) => rstpTimer,
  tableBounds: (view, plan) => sakicTableBounds(view, plan, 0),
});
