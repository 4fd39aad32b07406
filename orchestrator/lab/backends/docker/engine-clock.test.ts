import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { monotonicMs } from '../../../../protocols/controller-log.js';
import { followClock } from './engine-clock.js';

function hostWith(skew) {
  const stdin = new PassThrough();
  const stdout = new PassThrough();
  stdin.on('data', () => stdout.write(`${monotonicMs() + skew.ms}\n`)).on('end', () => stdout.end());
  return { stdin, stdout };
}

test('an engine on this kernel is read from our own clock', async () => {
  expect((await followClock(hostWith({ ms: 0 }))).now).toBe(monotonicMs);
});

test("another machine's clock is followed, also as it drifts", async () => {
  const skew = { ms: 86_400_000 };
  const clock = await followClock(hostWith(skew));
  const error = () => Math.abs(clock.now() - monotonicMs() - skew.ms);
  expect(error()).toBeLessThan(500);
  skew.ms += 5000;
  await expect.poll(error, { timeout: 20_000 }).toBeLessThan(500);
  clock.stop();
});

test('a responder that dies is an error, not a clock', async () => {
  await expect(followClock({ stdin: new PassThrough(), stdout: new PassThrough().end() })).rejects.toThrow(/clock/);
});
