import {
  addControlPaths,
  addSparePaths,
  addTreeRules,
  defineScheme,
  discoveryRules,
  Plan,
  provisionOverSsh,
  refuseResilience,
  sakicTableBounds,
  setControllersCommand,
} from '../index.js';
import { bootMeters, bootRules } from './boot-rules.js';
import { callPeers } from './peer-calls.js';
import { addReplicaArp } from './replica-arp.js';
import { addSearchGuards } from './search-guards.js';

const TABLE_3_RULES = 13;

/** Sakic et al. 2020, section 5. */
export const hhc = defineScheme({
  name: 'hhc',
  summary: 'Hop by hop from the leader, with control traffic duplicated on disjoint paths (Sakic et al. 2020)',
  defaultResilience: { mode: 'replication', k: 1 },
  sharesNetwork: true,
  growsFromLeader: true,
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
    addSearchGuards(plan, view);
    addControlPaths(plan, view, resilience);
    addSparePaths(plan, view);
    addReplicaArp(plan, view);
    return plan;
  },

  start: callPeers,
  lead: (leadership) => provisionOverSsh(leadership, setControllersCommand(leadership.replicas, 'out-of-band')),
  tableBounds: (view, plan) => sakicTableBounds(view, plan, TABLE_3_RULES),
});
