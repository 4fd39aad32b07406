// Results with invented times, for testing how results are shown. They measure nothing.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeResult } from '../orchestrator/results/folder.js';
import { unmeasured } from '../orchestrator/results/metric-paths.js';
import type { EventResult, NetworkState, Result } from '../orchestrator/results/result.js';
import { resolveTopology } from '../topologies/catalogue.js';
import { disjointPaths } from '../topologies/disjoint-paths.js';
import type { Topology } from '../topologies/graph.js';
import { distances, shortestPathTree } from '../topologies/traversal.js';

export const AWKWARD_TEXTS = ['=1+1', '<b>', '</script>', 'a_b&c|d'];

/** A converged run led by C1, in which a switch at `n` hops is ready after `100 n` ms. */
export function madeUpRun(source: string | Topology, attachments = ['S1']): Result {
  const topology = typeof source === 'string' ? resolveTopology(source, '.') : source;
  const root = attachments[0];
  const depths = distances(topology, root);
  const switches = topology.switches.map((name, index) => {
    const hops = depths.get(name) + 1;
    const readyMs = 100 * hops;
    const times = { observedMs: readyMs - 100, leasedMs: readyMs - 80, sessionMs: readyMs - 30, readyMs };
    const label = topology.labels?.[name] ?? null;
    return { name, label, mac: '', ip: `10.0.1.${index}`, hops, ...times, flows: 20, added: false, scheme: {} };
  });
  const controllers = attachments.map((at, index) => ({ name: `C${index + 1}`, switch: at, ip: `10.0.0.${index}` }));
  const routes = topology.switches.flatMap((from) =>
    controllers.map(({ name, switch: at }) => {
      const paths = disjointPaths(topology, from, at, 2).paths.map(({ links }) => [...links]);
      return { from, to: name, paths, disjoint: paths.length > 1 ? 'switches' : 'partly' } as const;
    }),
  );
  const tree = [...shortestPathTree(topology, root).values()].map(({ link }) => link);
  const gbctMs = Math.max(...switches.map(({ readyMs }) => readyMs));
  return {
    format: 1,
    status: 'passed',
    name: topology.name,
    startedAt: '2025-01-02T03:04:05.000Z',
    scenario: { topology: topology.name, scheme: 'hhc', seed: 7 },
    environment: {
      ibctl: '0.1.0',
      node: '20.0.0',
      kernel: '6.1',
      cpu: 'Some CPU',
      cores: 2,
      memoryGiB: 8,
      backend: 'netns',
      datapath: 'userspace',
      versions: { ovs: '3.1.0' },
      loadBefore: 0.1,
      cpuBusy: 0.5,
    },
    metrics: { ...unmeasured(), gbctMs, sessionsMs: gbctMs - 30, fto: { min: 20, mean: 20, max: 20 } },
    switches,
    events: [],
    network: {
      switches: [...topology.switches],
      links: [...topology.links],
      controllers,
      bootstrapped: { leader: 'C1', off: [], downLinks: [], silentLinks: [], tree },
      routes,
    },
    notes: [],
  };
}

/** An event that settles in 50 ms, and leaves the network as bootstrapped but for `changed`. */
export function madeUpEvent(run: Result, name: string, atMs: number, changed: Partial<NetworkState>): EventResult {
  const [kind, target] = name.split(' ');
  const unknown = { leaderFailoverMs: null, dataOutageMs: null, textMs: null, ruleChanges: null, probes: null };
  const after = { ...run.network.bootstrapped, ...changed };
  const costs = { outageMs: 12, lostProbes: 3, sessionsDropped: 0, settledMs: 50 };
  return { kind, target, atMs, ...costs, ...unknown, cutOff: [], majority: true, after };
}

/** The same run, had it failed before any switch was observed. */
export function madeUpFailure(run: Result, reason: string): Result {
  const nothing = {
    ip: null,
    hops: null,
    observedMs: null,
    leasedMs: null,
    sessionMs: null,
    readyMs: null,
    flows: null,
  };
  return {
    ...run,
    status: 'failed',
    reason,
    metrics: unmeasured(),
    switches: run.switches.map((one) => ({ ...one, ...nothing })),
    network: { ...run.network, bootstrapped: null, routes: [] },
  };
}

export function saveRun(directory: string, result: Result): string {
  mkdirSync(directory, { recursive: true });
  writeResult(directory, result);
  return directory;
}

/** A shard of a sweep with three repetitions of each case; `resultOf` gives null for a run of another shard. */
export function saveSweep(
  directory: string,
  cases: Record<string, string>[],
  resultOf: (values: Record<string, string>, repetition: number) => Result | null,
): string {
  const runs = cases.flatMap((values, index) => {
    const name = Object.entries(values).map((entry) => entry.join('='));
    return [1, 2, 3].map((repetition) => ({
      id: `${index}-r${repetition}`,
      case: name.join(' '),
      values,
      repetition,
      seed: 1,
    }));
  });
  mkdirSync(directory, { recursive: true });
  const manifest = {
    format: 1,
    name: 'made-up',
    description: null,
    fingerprint: 'f',
    backend: null,
    commands: [],
    runs,
  };
  writeFileSync(join(directory, 'sweep.json'), JSON.stringify(manifest));
  for (const { id, values, repetition } of runs) {
    const result = resultOf(values, repetition);
    if (result) saveRun(join(directory, id), result);
  }
  return directory;
}
