import { expect, test } from 'vitest';
import { SpinWatch } from './spin-watch.js';

const counts = { systemCalls: 1, pageFaults: 1, processes: 1, frames: 1 };
const running = (thread, steps) => ({
  nowMs: 5,
  counts,
  running: { thread, steps, node: 'S2', program: `p${thread}` },
});

/** The first look that finds something, and what it finds. */
function watch(statusAt) {
  const spinWatch = new SpinWatch(10);
  for (let look = 0; look < 100; look++) {
    const found = spinWatch.look(statusAt(look));
    if (found) return [look, found];
  }
}

test('a thread that takes no step is named once the patience is spent', () => {
  expect(watch(() => running(1, 7))).toEqual([10, { node: 'S2', program: 'p1' }]);
});

test('it is named even if others run in between', () => {
  expect(watch((look) => (look % 2 ? running(2, look) : running(1, 7)))[1]).toMatchObject({ program: 'p1' });
});

test('a thread that is busy with I/O, or that is seen only now and then, does not spin', () => {
  expect(watch((look) => running(1, look))).toBeUndefined();
  expect(watch((look) => (look % 30 ? running(2, look) : running(1, 7)))).toBeUndefined();
});

test('the kernel has hung only if nothing moves, not even frames', () => {
  expect(watch(() => ({ nowMs: 5, counts }))).toEqual([10, 'kernel']);
  expect(watch((frames) => ({ nowMs: 5, counts: { ...counts, frames } }))).toBeUndefined();
});
