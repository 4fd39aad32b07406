import { afterEach, expect, test, vi } from 'vitest';
import { realMachine } from './real-machine.js';

afterEach(() => vi.useRealTimers());

test("a leader's timers end when it is deposed, and it can set no more", async () => {
  vi.useFakeTimers();
  const office = new AbortController();
  const { clock } = realMachine(undefined, office.signal);
  const fired = [];
  clock.every(10, () => fired.push('every'));
  clock.after(15, () => fired.push('after'));
  clock.after(5, () => fired.push('cancelled'))();
  void clock.sleep(30).then(() => fired.push('sleep'));
  await vi.advanceTimersByTimeAsync(25);
  office.abort();
  clock.after(1, () => fired.push('late'));
  await vi.advanceTimersByTimeAsync(100);
  expect(fired).toEqual(['every', 'after', 'every']);
});

test('a command gives its output and its exit code, also if it cannot be started', async () => {
  const { run } = realMachine();
  expect(await run(['sh', '-c', 'cat; echo no >&2; exit 3'], 'in')).toEqual({
    exitCode: 3,
    stdout: 'in',
    stderr: 'no\n',
  });
  expect(await run(['/no/such/program'])).toMatchObject({ exitCode: 127, stderr: expect.stringContaining('ENOENT') });
});
