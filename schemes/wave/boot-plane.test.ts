import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { DEFAULT_TIMERS } from '../../protocols/timers.js';
import { viewOf } from '../index.js';
import { realMachine } from '../machine/real-machine.js';
import { BootPlane, Stage } from './boot-plane.js';
import { options } from './options.js';

beforeEach(() => vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'performance'] }));
afterEach(() => vi.useRealTimers());

/** Takes over a ring in which one more switch has an address, and returns how long the beacons go on. */
function callsAfterTakeover(stage, { redundant = true, silentMs = 0 } = {}) {
  let view = viewOf('ring-4', ['S1'], stage);
  const office = new AbortController();
  const leadership = {
    signal: office.signal,
    clock: realMachine(undefined, office.signal).clock,
    view: () => view,
    leases: () => [...view.switches.map(({ id }) => ({ mac: id })), { mac: '02:00:00:00:00:99' }],
    workingPorts: () => [],
    timers: DEFAULT_TIMERS,
    hasSession: () => true,
    isSilent: () => performance.now() - startedAt < silentMs,
    installing: () => false,
    setStage(next) {
      view = { ...view, stage: next };
    },
    replan: async () => {},
    forgetLearned: () => new Promise(() => {}),
  };
  const startedAt = performance.now();
  let lastCallAt = startedAt;
  new BootPlane(leadership, { call: () => (lastCallAt = performance.now()), startedAt }, options.parse({}), redundant);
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

test('with one tree, a silent switch opens the plane for as long as the verdict on a link takes', () => {
  const callsMs = callsAfterTakeover(Stage.steady, { redundant: false, silentMs: 1000 });
  expect(callsMs).toBeGreaterThan(1000 + DEFAULT_TIMERS.linkTimeout);
  expect(callsMs).toBeLessThan(1000 + DEFAULT_TIMERS.linkTimeout + 2 * DEFAULT_TIMERS.round);
  expect(callsAfterTakeover(Stage.steady, { silentMs: 1000 })).toBe(0);
});
