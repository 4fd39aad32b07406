import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { MachineError } from '../../errors.js';
import { SlowedClock } from './slowed-clock.js';

function backendWithoutClock() {
  const [stdin, stdout, stderr] = [new PassThrough(), new PassThrough(), new PassThrough()];
  stdout.write('{"monotonicMs": 0, "timeOfDayMs": 0}\n');
  return {
    clock: { obstacle: 'there is no library. Mend: compile it' },
    installation: { node: 'node', programs: '/' },
    now: () => 0,
    patchPanel: { run: async () => [] },
    spawnOnHost: async () => ({ stdin, stdout, stderr }),
  };
}

test('where the clock cannot be slowed, a factor is refused with the mend, and a choice gives way to real time', async () => {
  const refused = SlowedClock.start(backendWithoutClock(), 0, { slowdown: 4 });
  await expect(refused).rejects.toThrow(MachineError);
  await expect(refused).rejects.toThrow(/cannot be slowed 4 times.*Mend: compile it/);
  for (const slowdown of [1, () => 8]) {
    const clock = await SlowedClock.start(backendWithoutClock(), 0, { slowdown });
    expect([clock.slowdown, clock.environment('S1')]).toEqual([1, {}]);
  }
});
