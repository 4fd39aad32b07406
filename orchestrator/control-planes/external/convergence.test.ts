import { expect, test } from 'vitest';
import { resolveTopology } from '../../../topologies/catalogue.js';
import { Wiring } from '../../testbed/wiring.js';
import { quietObstacle, sessionObstacle } from './convergence.js';

const line = Wiring.of(resolveTopology('line-3', '.'), ['S1', 'S3']);
const cut = line.after([{ kind: 'link-down', link: ['S2', 'S3'] }]);
const ALL = ['S1 C1', 'S2 C1', 'S3 C1', 'S1 C2', 'S2 C2', 'S3 C2'];

test.each([
  [line, ALL, undefined],
  [line, ALL.slice(0, -1), 'C2 has no OpenFlow session with S3'],
  [cut, ALL, 'C1 is out of reach, but its session is still open on S3'],
  [cut, ['S1 C1', 'S2 C1', 'S3 C2'], undefined],
])('each switch needs a session with just the controllers that it can reach: %#', (wiring, open, reason) => {
  const seen = { hasSession: (name, controller) => open.includes(`${name} ${controller}`) };
  expect(sessionObstacle(wiring, wiring.connectivity(), seen)).toBe(reason);
});

test.each([
  [{ since: 0, now: 1499 }, 'the tables of S2 have changed within the last 1s (options.quiet)'],
  [{ since: 0, now: 1599 }, 'the network has not been quiet for 1s (options.quiet)'],
  [{ since: 0, now: 1600 }, undefined],
  [{ since: 700, now: 1600 }, 'the network has not been quiet for 1s (options.quiet)'],
])('the quiet time counts from the last table, session or event: %o', (times, reason) => {
  const seen = { tablesChangedAt: (name = 'S2') => (name === 'S2' ? 500 : undefined), sessionChanges: [{ at: 600 }] };
  expect(quietObstacle(line, seen, { ...times, quietMs: 1000 })).toBe(reason);
});
