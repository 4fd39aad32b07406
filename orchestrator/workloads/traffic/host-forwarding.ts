import type { RunContext } from '../../testbed/context.js';
import type { Workload } from '../../testbed/workload.js';

/**
 * Asks our controller to set up paths for hosts. It is told the /16 blocks that their addresses lie in, and finds the
 * hosts itself. The control subnet is such a block too, so none overlaps it, however wide a host's own prefix is.
 */
export const hostForwarding = ({ scenario, wiring }: RunContext): Workload | undefined => {
  const { traffic, resilience, domains } = scenario;
  if (wiring.hosts.length === 0 || domains.length > 0) return undefined;
  const subnets = [...new Set(wiring.hosts.map(({ ip }) => ip.replace(/\d+\.\d+$/, '0.0/16')))];
  const recovery = traffic?.recovery ?? (resilience.mode === 'protection' ? 'protection' : 'restoration');
  return { configure: (config) => ({ ...config, forwarding: { subnets, recovery } }) };
};
