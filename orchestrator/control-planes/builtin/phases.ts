import type { LogRecord } from '../../../protocols/controller-log.js';
import type { Wiring } from '../../testbed/wiring.js';
import { listOf } from '../../wording.js';
import type { ControlPlaneState } from './control-plane-state.js';

const PHASES: Partial<Record<LogRecord['event'], string>> = {
  observed: 'observed, but without an address (phase 1)',
  offered: 'offered an address, but without one (phase 1)',
  leased: 'given an address, but not connected (phase 1)',
  provisioned: 'given the controller list, but not connected (phase 1)',
  'session-up': 'connected, but without rules (phase 2a)',
  'rules-installed': 'holding rules (phase 2b)',
  'switch-lost': 'lost',
};

/** How far each switch has come, by name. */
export function phases(wiring: Wiring, state: ControlPlaneState): Map<string, string> {
  const reached = new Map(wiring.switches.map((name) => [name, 'not yet observed (phase 0)']));
  const leaders = new Set<string>();
  for (const record of state.history) {
    if (record.event === 'leading') leaders.add(record.controller);
    const name = 'switch' in record && record.switch ? wiring.nameOf(record.switch) : undefined;
    const phase = PHASES[record.event];
    // The SSH command returns while the switch is connecting already, and an old Discover may get a second offer.
    const before = name && reached.get(name);
    const late =
      (record.event === 'provisioned' && before !== PHASES.leased) ||
      (record.event === 'offered' && before !== PHASES.observed);
    if (name && phase && !late && leaders.has(record.controller)) reached.set(name, phase);
  }
  for (const name of wiring.switches) if (wiring.off.has(name)) reached.set(name, 'powered off');
  return reached;
}

/** Names the reachable switches that hold no rules yet, grouped by phase. */
export function stuckSwitches(wiring: Wiring, state: ControlPlaneState): string[] {
  const reachable = new Set(wiring.managed());
  const groups = new Map<string, string[]>();
  for (const [name, phase] of phases(wiring, state)) {
    if (reachable.has(name) && phase !== PHASES['rules-installed'])
      groups.set(phase, [...(groups.get(phase) ?? []), name]);
  }
  return [...groups].map(([phase, names]) => `${listOf(names)}: ${phase}`);
}
