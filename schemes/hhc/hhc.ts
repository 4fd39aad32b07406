import { z } from 'zod';
import { Plan } from '../plan.js';
import { addControlPaths, refuseResilience } from '../rules/control-paths.js';
import { discoveryRules } from '../rules/discovery-rules.js';
import { sakicTableBounds } from '../rules/table-bounds.js';
import { addTreeRules } from '../rules/tree-rules.js';
import type { Scheme } from '../scheme.js';
import { provisionOverSsh, setControllersCommand } from '../ssh-provisioning.js';
import { bootMeters, bootRules } from './boot-rules.js';

const TABLE_3_RULES = 13;

/** Sakic et al. 2020, section 5. */
export const hhc: Scheme = {
  name: 'hhc',
  summary: 'Hop by hop from the leader, with control traffic duplicated on disjoint paths (Sakic et al. 2020)',
  options: z.strictObject({}),
  defaultResilience: { mode: 'replication', k: 1 },
  hopByHop: true,
  refuse: ({ resilience }) => refuseResilience(resilience),

  boot: (mac) => ({
    failMode: 'secure',
    rstp: false,
    inBandRules: false,
    rules: bootRules(mac),
    meters: bootMeters,
    ssh: true,
    dhcp: 'address',
    tls: false,
  }),

  plan(view, { resilience }) {
    const plan = new Plan();
    for (const { id } of view.switches) plan.add(id, ...discoveryRules);
    addTreeRules(plan, view);
    addControlPaths(plan, view, resilience);
    return plan;
  },

  lead: (leadership) => provisionOverSsh(leadership, setControllersCommand(leadership.replicas, 'out-of-band')),
  tableBounds: (view, plan) => sakicTableBounds(view, plan, TABLE_3_RULES),
};
