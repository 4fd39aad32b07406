import { z } from 'zod';
import { REPLY_KINDS } from '../../protocols/ibab.js';
import { Cookie, Plan } from '../plan.js';
import { discoveryRules } from '../rules/discovery-rules.js';
import type { Scheme } from '../scheme.js';
import { Arrivals } from './arrivals.js';
import { bootRules } from './boot-rules.js';
import { measureIbab } from './measures.js';
import { uplinkRoutes } from './routes.js';
import { LONGEST_INTERVAL_MS, serveIbab } from './server.js';

const options = z.strictObject({
  reply: z.enum(REPLY_KINDS).default('raw').describe('Whether the agent or the kernel builds the frame of a Reply.'),
  advIntervalMs: z.int().min(50).max(LONGEST_INTERVAL_MS).default(500).describe('The shortest time between two Advs.'),
});

/** Li et al. 2021. The switches' half is the agent in images/ovs/ibab. */
export const ibab: Scheme<z.output<typeof options>> = {
  name: 'ibab',
  summary: 'An agent on each switch builds its path from a flooded advertisement, all at once (Li et al. 2021)',
  options,
  defaultResilience: { mode: 'none', k: 0 },

  refuse({ replicas, resilience }) {
    if (replicas > 1) return 'ibab has no path between replicas, as a switch follows one controller. Use one.';
    if (resilience.mode === 'none') return undefined;
    return `ibab has one path for each switch, and bootstraps again when it breaks. Use none, not ${resilience.mode}.`;
  },

  boot: (mac, { reply }) => ({
    failMode: 'secure',
    rstp: false,
    inBandRules: false,
    rules: bootRules,
    meters: [],
    ssh: false,
    dhcp: 'agent',
    tls: false,
    agent: ['images/ovs/ibab/main.js', mac, reply, String(Cookie.learned)],
  }),

  plan(view) {
    const plan = new Plan();
    for (const { id } of view.switches) plan.add(id, ...discoveryRules);
    plan.routes.push(...uplinkRoutes(view));
    return plan;
  },

  lead(leadership, settings) {
    const arrivals = new Arrivals(leadership);
    void serveIbab(leadership, arrivals, settings.options.advIntervalMs);
    return arrivals;
  },

  measure: measureIbab,
};
