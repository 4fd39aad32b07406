import { expect } from 'vitest';
import { PASSED, run } from './scenario-run.js';

/** Pings between all eight hosts of a ring, twice. Its pairs are 1 to 4 links apart, and 16 / 7 on average. */
export async function expectPingsAroundRing(scheme, more = {}) {
  const hosts = Array.from({ length: 8 }, (_, index) => `S${index + 1}`);
  const events = [{ ping: 'all' }, { ping: 'all' }];
  const { result } = await run({ topology: 'ring-8', scheme, links: { delay: '5ms' }, hosts, events, ...more });
  expect(result).toMatchObject(PASSED);
  const [first, second] = result.events.map(({ ping }) => ping);
  for (const ping of [first, second]) expect(ping).toMatchObject({ sent: 56, received: 56, duplicates: 0 });
  expect(first.meanMs).toBeGreaterThan(second.meanMs);
  for (const [figure, links] of Object.entries({ minMs: 1, meanMs: 16 / 7, maxMs: 4 })) {
    expect(second[figure]).toBeGreaterThanOrEqual(10 * links - 0.01);
    expect(second[figure]).toBeLessThan(11 * links);
  }
}
