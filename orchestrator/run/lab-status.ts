import type { Topology } from '../../topologies/graph.js';
import type { HostResult, NetworkState } from '../results/result.js';
import { describeHost } from '../testbed/wired-hosts.js';
import type { Testbed } from './testbed.js';

export interface LabStatus {
  readonly converged: boolean;
  /** What keeps it from being converged. */
  readonly waitingFor: string | null;
  readonly leader: string | null;
  readonly controllers: readonly {
    name: string;
    switch: string;
    ip: string;
    running: boolean;
    leads: boolean;
    sessions: number;
  }[];
  readonly switches: readonly { name: string; ip: string | null; phase: string }[];
  /** Absent in the status of a lab that an older ibctl has started. */
  readonly hosts?: readonly HostResult[];
  readonly outOfBand?: boolean;
  /** As wired now, added switches included. */
  readonly topology: Topology;
  readonly network: NetworkState;
}

export function statusOf(testbed: Testbed): LabStatus {
  const { wiring, controlPlane } = testbed;
  const waitingFor = testbed.obstacle(-Infinity) ?? null;
  return {
    converged: waitingFor === null,
    waitingFor,
    leader: controlPlane.leader(),
    controllers: wiring.controllers.map(({ name, at, ip }) => ({
      name,
      switch: at.node,
      ip,
      running: !wiring.off.has(name),
      ...controlPlane.controllerStatus(name),
    })),
    switches: controlPlane.switchStatus(),
    hosts: wiring.hosts.map(describeHost),
    outOfBand: wiring.management !== undefined,
    topology: {
      ...testbed.scenario.topology,
      switches: [...wiring.switches],
      links: wiring.links.map(({ ends }) => ends),
    },
    network: testbed.networkState(),
  };
}
