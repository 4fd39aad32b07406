import { expect, test } from 'vitest';
import { PASSED, run } from '../scenario-run.js';

test("the ARP requests of 99 ping checks do not fill the session of a star's centre", async () => {
  const options = { pingCheck: true };
  const { result } = await run({ topology: 'star-100', scheme: 'dhcp43', options, seed: 1841664350, timeout: '20s' });
  expect(result).toMatchObject(PASSED);
  // Two checks of a second each, and at most a second until a leaf's next Discover.
  expect(result.metrics.sessionsMs).toBeLessThan(3500);
});
