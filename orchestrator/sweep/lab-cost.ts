// The CPU time that a run on uml will take. It only informs the user, and changes no result.
import { sum } from 'simple-statistics';
import { LOAD_FRAME_BYTES } from '../../protocols/data-plane.js';
import { schemeOf } from '../../schemes/registry.js';
import { outlineOf } from '../lab/slowed-clock/demand.js';
import { EXTERNAL } from '../scenario/keys/external-options.js';
import { linkQualities } from '../scenario/link-quality.js';
import type { Scenario, ScenarioEvent } from '../scenario/scenario.js';

/** In milliseconds of one core for each unit of `workOf`. Fitted to `environment.exact.cpuMs` of runs of many kinds. */
const COST = {
  lab: 1300,
  switches: 360,
  switchSeconds: 9.6,
  links: 100,
  agents: 73,
  controllers: 2100,
  sessionHops: 5.6,
  sessionHopSeconds: 0.43,
  steps: 1200,
  stepSessions: 69,
  hosts: 2100,
  flows: 0.96,
  bfdFrames: 0.51,
  loadFrames: 0.11,
};
/** Lab time: what an event takes with its probes, and the start of traffic. */
const STEP_S = 1;

function stepsOf(event: ScenarioEvent, { topology }: Scenario): number {
  if (!('campaign' in event)) return event.kind === 'wait' ? 0 : 1;
  const { campaign } = event;
  // Each fault is repaired again.
  if ('random' in campaign) return 2 * campaign.random;
  return 2 * (campaign.every === 'switch-down' ? topology.switches : topology.links).length;
}

export function workOf(scenario: Scenario): typeof COST {
  const { topology, controllers, events, traffic, links, bfdIntervalMs } = scenario;
  const { switches, replicas, meanHops, bootstrapS } = outlineOf(scenario);
  const steps = sum(events.map((event) => stepsOf(event, scenario)));
  const waitsS = sum(events.map((event) => (event.kind === 'wait' ? event.durationMs / 1000 : 0)));
  // Without queuing, an overloaded network seldom settles.
  const overloadS = (traffic?.load ?? 0) > 1 && !scenario.queuing ? scenario.timeoutMs / 1000 : 0;
  const laterS = waitsS + overloadS + STEP_S * (steps + 1);
  const bits = sum(linkQualities(links, topology.links).map(({ bandwidth }) => 2 * (bandwidth ?? 0)));
  const sessions = switches * replicas;
  return {
    lab: 1,
    switches,
    switchSeconds: switches * (bootstrapS + laterS),
    links: topology.links.length,
    agents: scenario.scheme !== EXTERNAL && schemeOf(scenario).agent ? switches : 0,
    controllers: controllers.length,
    sessionHops: sessions * meanHops,
    sessionHopSeconds: sessions * meanHops * (bootstrapS + laterS),
    steps: scenario.probes === false ? 0 : steps,
    stepSessions: steps * sessions,
    hosts: traffic?.hosts.length ?? 0,
    flows: traffic?.flows ?? 0,
    bfdFrames: bfdIntervalMs === null ? 0 : (laterS * 2 * topology.links.length * 1000) / bfdIntervalMs,
    loadFrames: (laterS * (traffic?.load ?? 0) * bits) / (8 * LOAD_FRAME_BYTES),
  };
}

export function expectedCpuMs(scenario: Scenario): number {
  const work = workOf(scenario);
  return sum(Object.entries(COST).map(([unit, cost]) => cost * work[unit as keyof typeof COST]));
}
