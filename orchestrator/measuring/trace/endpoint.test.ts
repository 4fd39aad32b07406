import { expect, onTestFinished, test, vi } from 'vitest';
import { askNode } from './endpoint.js';

test('a node that does not answer is given up, and one that does leaves no timer', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  expect(await askNode({ exec: async () => ({ exitCode: 0, stdout: 'yes', stderr: '' }) }, 'S1', '')).toBe('yes');
  expect(vi.getTimerCount()).toBe(0);

  const answer = askNode({ exec: () => new Promise(() => {}) }, 'S2', '');
  vi.advanceTimersByTime(60_000);
  await expect(answer).rejects.toThrow(/S2 has not answered for 60 s.*logs\/S2\.log/);
});
