import { expect, test } from 'vitest';
import { ControlPlaneState } from './control-plane-state.js';
import { schemeFaults } from './scheme-faults.js';

test('at a missed deadline, a plan that has not returned is named, and one that is merely at work is not', () => {
  const state = new ControlPlaneState(() => 0);
  const scenario = { scheme: 'mine', schemeFile: { path: '/a/scheme.ts' } };
  const faultsAt = (now) =>
    schemeFaults({ state, scenario, wiring: { controllers: [{ name: 'C1' }] }, lab: { now: () => now } });
  state.take({ event: 'calling', member: 'plan', controller: 'C1', at: 1000 });
  expect(faultsAt(1050)).toEqual([]);
  expect(faultsAt(9000)).toEqual([
    'C1: look for an endless loop in plan of the scheme mine (/a/scheme.ts), which has not returned for 8 s',
  ]);
  state.take({ event: 'calling', member: null, controller: 'C1', at: 9001 });
  expect(faultsAt(20_000)).toEqual([]);
});
