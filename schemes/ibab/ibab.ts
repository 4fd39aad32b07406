import { defineScheme, discoveryRules, Plan, z } from '../index.js';
import { Arrivals } from './arrivals.js';
import { bootRules } from './boot-rules.js';
import { measureIbab } from './measures.js';
import { REPLY_KINDS } from './messages.js';
import { uplinkRoutes } from './routes.js';
import { serveIbab } from './server.js';

const options = z.strictObject({
  reply: z.enum(REPLY_KINDS).default('raw').describe('Whether the agent or the kernel builds the frame of a Reply.'),
  advIntervalMs: z.int().min(50).max(60_000).default(500).describe('The time between two Advs.'),
  missedAdvs: z
    .int()
    .min(1)
    .max(100)
    .default(3)
    .describe('After how many missing Advs a switch gives up its root port.'),
  patienceMs: z
    .int()
    .min(0)
    .max(600_000)
    .default(2500)
    .describe('How long without progress the controller waits for switches that have replied.'),
});

/** Li et al. 2021. The switches' half is agent.ts. */
export const ibab = defineScheme({
  name: 'ibab',
  summary: 'An agent on each switch builds its path from a flooded advertisement, all at once (Li et al. 2021)',
  options,
  cannotSurvive: {
    'link-one-way':
      'A switch keeps a root port for as long as Advs arrive on it, even if nothing that it sends there arrives.',
    'link-lossy':
      'A switch has one path, keeps it while some Advs arrive, and may choose the lossy link again after a reset.',
  },

  refuse({ replicas, resilience }) {
    if (replicas > 1) return 'ibab has no path between replicas, as a switch follows one controller. Use one.';
    if (resilience.mode === 'none') return undefined;
    return `ibab has one path for each switch, and bootstraps again when it breaks. Use none, not ${resilience.mode}.`;
  },

  boot: (mac) => ({
    failMode: 'secure',
    rstp: false,
    inBandRules: false,
    rules: bootRules(mac),
    meters: [],
    ssh: false,
    dhcp: 'agent',
    tls: false,
  }),

  agent: { file: './agent.js' },

  plan(view) {
    const plan = new Plan();
    for (const { id } of view.switches) plan.add(id, ...discoveryRules);
    plan.routes.push(...uplinkRoutes(view));
    return plan;
  },

  lead(leadership, { options }) {
    const arrivals = new Arrivals(leadership, options.patienceMs);
    void serveIbab(leadership, arrivals, options.advIntervalMs);
    return arrivals;
  },

  measure: measureIbab,
});
