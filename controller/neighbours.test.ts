import { expect, onTestFinished, test, vi } from 'vitest';
import { Neighbours } from './neighbours.js';

function probeTimes(hasLeader) {
  vi.useFakeTimers({ now: 0 });
  onTestFinished(() => void vi.useRealTimers());
  const times = [];
  const neighbours = new Neighbours('eth0');
  vi.spyOn(neighbours, 'probe').mockImplementation(() => void times.push(Date.now()));
  neighbours.keepProbing(500, () => 0.5, hasLeader);
  vi.advanceTimersByTime(4000);
  return times;
}

test('a replica that hears no leader leaves the first election alone, and then still shows its port', () => {
  expect(probeTimes(() => false)).toEqual([1500, 3500]);
});

test('one that hears a leader shows it in every period', () => {
  expect(probeTimes(() => Date.now() >= 2500)).toEqual([1500, 2500, 3000, 3500, 4000]);
});
