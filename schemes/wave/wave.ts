import { ControlPort, defineScheme, Plan, type Resilience, VENDOR_CLASS } from '../index.js';
import { Beacons } from './beacons.js';
import { BootPlane, CLOSED, isComplete, Stage } from './boot-plane.js';
import { bootMeters, bootRules } from './boot-rules.js';
import { options } from './options.js';
import { MOST_REPLICAS, Step } from './pipeline.js';
import { addPortRules } from './port-rules.js';
import { addTreeRules } from './tree-rules.js';

const failuresToSurvive = ({ mode, k }: Resilience) => (mode === 'none' ? 0 : k);

export const wave = defineScheme({
  name: 'wave',
  summary: 'All switches at once over paths learned from beacons, then redundant trees to each controller',
  options,
  defaultResilience: { mode: 'replication', k: 1 },

  refuse({ replicas, resilience: { mode } }) {
    if (replicas > MOST_REPLICAS) return `its beacons tell at most ${MOST_REPLICAS} replicas apart, not ${replicas}`;
    return mode === 'replication' || mode === 'none' ? undefined : `it supports replication and none, not ${mode}`;
  },

  boot: (mac, options) => ({
    failMode: 'secure',
    rstp: false,
    inBandRules: false,
    rules: bootRules(mac, options),
    meters: bootMeters,
    ssh: false,
    dhcp: 'option-43',
    tls: options.tls,
    ...(options.bfdIntervalMs > 0 && { bfdIntervalMs: options.bfdIntervalMs }),
  }),

  plan(view, { options, resilience }) {
    const plan = new Plan();
    for (const { id } of view.switches) plan.of(id);
    if (view.stage === null && !isComplete(view)) return plan;
    const ordered = view.stage === Stage.steady;
    if (ordered) plan.pausesMs.set(Step.ontoTrees, options.drainMs);
    const managed = addTreeRules(plan, view, { k: failuresToSurvive(resilience), ordered });
    addPortRules(plan, view, managed, ordered ? 0 : Step.trees);
    return plan;
  },

  start: (replica, { options }) => new Beacons(replica, options.beaconIntervalMs),

  lead(leadership, { options, resilience }, beacons) {
    const plane = new BootPlane(leadership, beacons, options, failuresToSurvive(resilience) > 0);
    const targets = leadership.replicas.map(({ ip }) => `${options.tls ? 'ssl' : 'tcp'}:${ip}:${ControlPort.openflow}`);
    return {
      vendorInfo: ({ vendorClass }) => (vendorClass === VENDOR_CLASS ? targets.join(',') : undefined),
      onLease: (lease) => plane.onLease(lease),
      onPacketIn: (packet) => plane.onPacketIn(packet),
      onView: (view) => plane.onView(view),
      busy: () => plane.busy(),
    };
  },

  measure(records) {
    const closed = records.findLast((record) => record.event === 'milestone' && record.name === CLOSED);
    return { run: { bootPlaneClosedMs: closed ? Math.round(closed.at * 10) / 10 : null }, switches: new Map() };
  },
});
