import { Cookie, type Replica, setControllersCommand } from '../index.js';

const PROVISIONED = '/run/provisioned';

/**
 * Phase 1. A bridge loses its NORMAL rule with its first controller, and the in-band rules carry neither Raft nor other
 * switches' DHCP and SSH. So the rule is put back, with a cookie that lets the leader replace it with the initial rules.
 * It takes effect once a boot, and ends only when it has: a deposed leader's command may still be on its way.
 */
export function provisionCommand(replicas: readonly Replica[]): string {
  const restoreNormal = `ovs-ofctl --no-names add-flow br0 cookie=${Cookie.scheme},priority=0,actions=NORMAL`;
  const provision = `${setControllersCommand(replicas, 'in-band')} && ${restoreNormal} && echo done >&9`;
  return `exec 9>>${PROVISIONED} && flock 9 && if [ ! -s ${PROVISIONED} ]; then ${provision}; fi`;
}

/** Phase 2a. Left standalone, a switch that later lost its controllers would flood again, and without RSTP. */
export const IN_BAND_OFF = 'ovs-vsctl set bridge br0 other_config:disable-in-band=true fail_mode=secure';

/** Phase 2b. */
export const RSTP_OFF = 'ovs-vsctl set bridge br0 rstp_enable=false';
