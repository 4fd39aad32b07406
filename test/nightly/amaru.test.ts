import { expect, test } from 'vitest';
import { PASSED, run } from '../scenario-run.js';

test.each(['ring-16', 'cost266-bt'])(
  'amaru recovers from each link of %s within 50 ms',
  async (topology) => {
    const events = [{ campaign: 'every-link' }];
    const { result } = await run({ topology, scheme: 'amaru', links: { delay: '1ms' }, timeout: '10s', events });
    expect(result).toMatchObject({ ...PASSED, metrics: { sessionsDropped: 0 } });
    expect(result.metrics.outageMs).toBeGreaterThan(0);
    // The time between two answered probes, which is longer than the outage itself.
    expect(Math.round(result.metrics.outageMs)).toBeLessThanOrEqual(50);
  },
  1_800_000,
);
