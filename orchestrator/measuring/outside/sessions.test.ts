import { expect, test } from 'vitest';
import { readSessionLine } from './session-log.js';
import { Sessions } from './sessions.js';

const logged = (text) => `ovs-vswitchd: 2026-01-02T03:04:05.678Z|00030|${text}`;

test.each([
  ['rconn|INFO|br0<->tcp:10.10.0.2:6633: connected', true],
  ['rconn|INFO|br0<->ssl:10.10.0.2:6633: connected', true],
  ['rconn|INFO|br0<->tcp:10.10.0.2: connected', true],
  ['rconn|INFO|br0<->tcp:10.10.0.2:6633: connecting...', false],
  ['rconn|INFO|br0<->tcp:10.10.0.2:6633: connection closed by peer', false],
  ['rconn|WARN|br0<->tcp:10.10.0.2:6633: connection dropped (Connection reset by peer)', false],
  ['rconn|ERR|br0<->tcp:10.10.0.2:6633: no response to inactivity probe after 5 seconds, disconnecting', false],
  ['connmgr|INFO|br0: removed primary controller "tcp:10.10.0.2:6633"', false],
])('%s', (text, open) => {
  const timeOfDayMs = Date.UTC(2026, 0, 2, 3, 4, 5, 678);
  expect(readSessionLine(logged(text))).toMatchObject({ timeOfDayMs, controllerIp: '10.10.0.2', open });
});

test.each([
  'connmgr|INFO|br0<->tcp:10.10.0.2:6633: 13 flow_mods in the last 0 s (13 adds)',
  'connmgr|INFO|br0: removed primary controller "ptcp:6653:127.0.0.1"',
  'rconn|INFO|br0<->unix#0: connected',
])('%s says nothing of a session', (text) => {
  expect(readSessionLine(logged(text))).toBeUndefined();
});

const [one, other] = ['S1', 'S2'].map((name) => ({ switch: name, controller: 'C1' }));

test('all sessions are open only when they are so together, in whatever order the switches tell', () => {
  const sessions = new Sessions();
  sessions.take({ ...other, at: 30, open: true });
  for (const [at, open] of [
    [10, true],
    [20, false],
    [25, false],
  ])
    sessions.take({ ...one, at, open });
  expect(sessions.allOpenAt([one, other])).toBeUndefined();
  sessions.take({ ...one, at: 40, open: true });
  expect(sessions.allOpenAt([one, other])).toBe(40);
  expect(sessions.changes).toHaveLength(4);
});

test('a session that opens twice has ended in between', () => {
  const sessions = new Sessions();
  for (const at of [1, 2]) sessions.take({ ...one, at, open: true });
  expect(sessions.changes.map(({ open }) => open)).toEqual([true, false, true]);
});
