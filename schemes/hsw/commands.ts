import type { Replica } from '../../protocols/controller-config.js';
import { Cookie } from '../plan.js';
import { setControllersCommand } from '../ssh-provisioning.js';

/**
 * Phase 1. A bridge loses its NORMAL rule with its first controller, and the in-band rules carry neither Raft nor other
 * switches' DHCP and SSH. So the rule is put back, with a cookie that lets the leader replace it with the initial rules.
 */
export function provisionCommand(replicas: readonly Replica[]): string {
  const restoreNormal = `ovs-ofctl --no-names add-flow br0 cookie=${Cookie.scheme},priority=0,actions=NORMAL`;
  return `${setControllersCommand(replicas, 'in-band')} && ${restoreNormal}`;
}

/** Phase 2a. Left standalone, a switch that later lost its controllers would flood again, and without RSTP. */
export const IN_BAND_OFF = 'ovs-vsctl set bridge br0 other_config:disable-in-band=true fail_mode=secure';

/** Phase 2b. */
export const RSTP_OFF = 'ovs-vsctl set bridge br0 rstp_enable=false';
