import { isDeepStrictEqual } from 'node:util';
import { formatDuration } from '../../../protocols/duration.js';
import { builtInTopology } from '../../../topologies/built-ins.js';
import { FileError } from '../../../topologies/file-error.js';
import type { Topology } from '../../../topologies/graph.js';
import { actionDocument } from '../keys/action-keys.js';
import { domainsDocument } from '../keys/domain-keys.js';
import { CAMPAIGNS } from '../keys/event-keys.js';
import { BUILT_IN_KEYS, isExternal } from '../keys/external-keys.js';
import { hostsDocument } from '../keys/host-keys.js';
import { labDocument } from '../keys/lab-keys.js';
import { linksDocument } from '../keys/link-keys.js';
import { linkDocument, qualityDocument } from '../keys/link-units.js';
import { dataPlaneDocument } from '../keys/traffic-keys.js';
import type { Scenario, ScenarioEvent } from '../scenario.js';

/** The scenario as a file would hold it, with every default filled in. It holds its topology, and so runs anywhere, unless it runs a user's code. */
export function scenarioDocument(scenario: Scenario): Record<string, unknown> {
  const keys = allKeys(scenario);
  const { scheme, folder, events, traffic } = scenario;
  if (!isExternal(scheme)) return events.some(({ kind }) => kind === 'run') ? { ...keys, folder } : keys;
  const kept = Object.entries(keys).filter(([key]) => !(key in BUILT_IN_KEYS) && key !== 'traffic');
  const { recovery: _, ...offered } = traffic ?? {};
  return { ...Object.fromEntries(kept), ...(traffic && { traffic: offered }), folder };
}

function allKeys(scenario: Scenario): Record<string, unknown> {
  return {
    name: scenario.name,
    topology: isBuiltIn(scenario.topology) ? scenario.topology.name : scenario.topology,
    scheme: scenario.schemeFile?.path ?? scenario.scheme,
    options: scenario.options,
    controllers: scenario.controllers,
    leader: scenario.leader,
    electionTimeout: formatDuration(scenario.electionTimeoutMs),
    timers: Object.fromEntries(Object.entries(scenario.timers).map(([name, ms]) => [name, formatDuration(ms)])),
    resilience: scenario.resilience,
    links: linksDocument(scenario),
    ...hostsDocument(scenario),
    ...dataPlaneDocument(scenario),
    ...domainsDocument(scenario),
    timeout: formatDuration(scenario.timeoutMs),
    ...labDocument(scenario),
    seed: scenario.seed,
    events: scenario.events.map(eventDocument),
    ...(scenario.probes === false && { probes: false }),
    expect: scenario.expect,
  };
}

function isBuiltIn(topology: Topology): boolean {
  try {
    return isDeepStrictEqual(builtInTopology(topology.name), topology);
  } catch (error) {
    // The name only looks like a built-in's, as `grid-7` does.
    if (error instanceof FileError) return false;
    throw error;
  }
}

export function eventDocument(event: ScenarioEvent): Record<string, unknown> {
  const key = event.kind === 'drawn' ? event.fault : event.kind;
  return { [key]: argumentOf(event), ...(event.atMs !== undefined && { at: formatDuration(event.atMs) }) };
}

function argumentOf(event: ScenarioEvent): unknown {
  switch (event.kind) {
    case 'link-down':
    case 'link-up':
      return linkDocument(event);
    case 'link-silent': {
      const { link, cable, oneWay } = event;
      return oneWay ? { from: link[0], to: link[1], ...(cable !== undefined && { cable }) } : linkDocument(event);
    }
    case 'link-set':
      return { link: linkDocument(event), ...qualityDocument(event.set) };
    case 'link-flap':
      return { link: linkDocument(event), period: formatDuration(event.periodMs), times: event.times };
    case 'add-link':
      return event.link;
    case 'switch-down':
    case 'switch-up':
      return event.switch;
    case 'controller-down':
    case 'controller-up':
      return event.controller;
    case 'add-switch':
      return event.switches.length === 1 ? event.switches[0] : event.switches;
    case 'together':
      return event.changes.map(eventDocument);
    case 'campaign': {
      const { campaign } = event;
      return 'every' in campaign
        ? Object.entries(CAMPAIGNS).find(([, fault]) => fault === campaign.every)?.[0]
        : campaign;
    }
    case 'ping':
    case 'run':
      return actionDocument(event);
    case 'drawn':
      return 'random';
    case 'wait':
      return formatDuration(event.durationMs);
    case 'random-fault':
      return { within: formatDuration(event.withinMs) };
  }
}
