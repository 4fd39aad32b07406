import { expect, test } from 'vitest';
import { PASSED, run } from '../scenario-run.js';

test.for(['kernel', 'userspace'])('on the %s datapath no session waits for a sleeping switch', async (datapath) => {
  const { result } = await run({ scheme: 'ibab', topology: 'line-4', links: { delay: '1ms' }, datapath });
  expect(result).toMatchObject(PASSED);
  expect(result.metrics.sessionsMs).toBeLessThan(120);
});
