import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { viewOf } from '../index.js';
import { BootPlane, Stage } from './boot-plane.js';
import { options } from './options.js';

beforeEach(() => vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'performance'] }));
afterEach(() => vi.useRealTimers());

/** Takes over a ring in which one more switch has an address, and returns how long the beacons go on. */
function callsAfterTakeover(stage) {
  let view = viewOf('ring-4', ['S1'], stage);
  const office = new AbortController();
  const leadership = {
    signal: office.signal,
    view: () => view,
    leases: () => [...view.switches.map(({ id }) => ({ mac: id })), { mac: '02:00:00:00:00:99' }],
    workingPorts: () => [],
    hasSession: () => true,
    installing: () => false,
    setStage(next) {
      view = { ...view, stage: next };
    },
    replan: async () => {},
    forgetLearned: () => new Promise(() => {}),
  };
  const startedAt = performance.now();
  let lastCallAt = startedAt;
  new BootPlane(leadership, { call: () => (lastCallAt = performance.now()), startedAt }, options.parse({}), true);
  vi.advanceTimersByTime(20_000);
  office.abort();
  return lastCallAt - startedAt;
}

test('a leader that takes over in mid-bootstrap waits a while for the switches that have an address', () => {
  expect(callsAfterTakeover(Stage.installing)).toBeGreaterThan(7000);
  expect(callsAfterTakeover(Stage.installing)).toBeLessThan(9000);
});

test('one that takes over later does not wait for a switch that was lost', () => {
  expect(callsAfterTakeover(Stage.steady)).toBe(0);
});
