import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { RunFailure } from './outcomes.js';
import { orNothing, Waiter } from './waiter.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const slowed = (slowdown) => Object.assign(new Waiter(), { clock: { realMs: (ms) => ms * slowdown } });
const never = () => new Promise(() => {});
function outcomeOf(promise) {
  const outcome = vi.fn();
  promise.then((value) => outcome(value), outcome);
  return outcome;
}

test('a deadline is lab time', async () => {
  const outcome = outcomeOf(
    slowed(8).until(
      () => 'S2 is silent',
      1000,
      (last) => `Too late: ${last}`,
    ),
  );
  await vi.advanceTimersByTimeAsync(7999);
  expect(outcome).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(outcome).toHaveBeenCalledWith(new RunFailure('Too late: S2 is silent'));
});

test('a day at the largest factor does not overflow the timer, and a stop ends it at once', async () => {
  const waiter = slowed(100);
  const outcomes = [waiter.pause(86_400_000), waiter.order('boot', never())].map(outcomeOf);
  await vi.advanceTimersByTimeAsync(60_000);
  for (const outcome of outcomes) expect(outcome).not.toHaveBeenCalled();
  waiter.stop(new Error('stopped'));
  await vi.advanceTimersByTimeAsync(1);
  for (const outcome of outcomes) expect(outcome).toHaveBeenCalledWith(new Error('stopped'));
  expect(vi.getTimerCount()).toBe(0);
});

test('a condition that throws ends its wait', async () => {
  const waiter = new Waiter();
  const obstacle = vi
    .fn()
    .mockReturnValueOnce('not yet')
    .mockImplementation(() => {
      throw new Error('broken');
    });
  const outcome = outcomeOf(waiter.until(obstacle, 1000, String));
  waiter.poke();
  await vi.advanceTimersByTimeAsync(1);
  expect(outcome).toHaveBeenCalledWith(new Error('broken'));
});

test('an order that the lab never carries out is an error of the lab', async () => {
  const outcome = outcomeOf(slowed(2).order('read the tables of S1', never()));
  await vi.advanceTimersByTimeAsync(80_000);
  expect(outcome).toHaveBeenCalledWith(new Error('the lab did not read the tables of S1 within 80 s of real time'));
});

test('what hangs or fails while the lab comes down is given up', async () => {
  const all = Promise.all(
    [never(), Promise.reject(new Error()), Promise.resolve(1)].map((work) => orNothing(work, 50)),
  );
  await vi.advanceTimersByTimeAsync(50);
  expect(await all).toEqual([undefined, undefined, 1]);
});

test('while it is suspended no wait ends, and after a restart new ones may begin', async () => {
  const waiter = new Waiter();
  let hasEnded = false;
  const resume = waiter.suspend();
  const paused = waiter.pause(1).then(() => (hasEnded = true));
  await vi.advanceTimersByTimeAsync(20);
  expect(hasEnded).toBe(false);
  resume();
  await paused;

  const earlier = waiter.pause(60_000);
  waiter.stop(new Error('failed'));
  waiter.restart();
  await expect(earlier).rejects.toThrow('failed');
  await waiter.until(() => undefined, 1, String);
});
