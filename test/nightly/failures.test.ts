import { expect, test } from 'vitest';
import { PASSED, run, UNHARMED } from '../scenario-run.js';

const RING = { topology: 'ring-6', controllers: ['S1', 'S3', 'S5'], leader: 'C1' };
const GRID = { scheme: 'wave', topology: 'grid-9', controllers: ['S1', 'S5', 'S9'], leader: 'C1' };

test('links and switches fail and return without a lost probe, and a second failure is survived too', async () => {
  const events = [
    { 'link-down': ['S1', 'S2'] },
    { 'link-silent': ['S2', 'S5'] },
    { together: [{ 'link-up': ['S1', 'S2'] }, { 'link-up': ['S2', 'S5'] }] },
    { 'switch-down': 'S4' },
    { 'switch-up': 'S4' },
  ];
  const { result, records } = await run({ topology: 'grid-9', controllers: ['S1', 'S5', 'S9'], events });
  expect(result).toMatchObject(PASSED);
  expect(result.events).toMatchObject(events.map(() => ({ ...UNHARMED, cutOff: [] })));
  for (const { probes, ruleChanges } of result.events) expect(Math.min(probes.sent, ruleChanges)).toBeGreaterThan(0);
  expect(records.filter(({ event }) => event === 'link-lost').map(({ reason }) => reason)).toContain('LLDP missed');
  const leases = records.filter((record) => record.event === 'leased' && record.switch === 'S4').map(({ ip }) => ip);
  expect(leases).toEqual([leases[0], leases[0]]);
});

test('a leader that is cut off changes nothing, and its switch is taken in again', async () => {
  // One after the other: cuts are never quite simultaneous, and between two the leader may still rightly act.
  const events = [
    { 'link-down': ['S1', 'S2'] },
    { 'link-down': ['S1', 'S6'] },
    { together: [{ 'link-up': ['S1', 'S2'] }, { 'link-up': ['S1', 'S6'] }] },
  ];
  const { result, records } = await run({ ...RING, events });
  expect(result).toMatchObject(PASSED);
  expect(result.events).toMatchObject([{ cutOff: [] }, { cutOff: ['S1'], sessionsDropped: 0 }, { cutOff: [] }]);
  const [, cutAt, mendedAt] = records.filter(({ event }) => event === 'injected').map(({ at }) => at);
  const writers = records.filter(({ event, at }) => event === 'rules-installed' && at > cutAt && at < mendedAt);
  expect([...new Set(writers.map(({ controller }) => controller))]).toEqual([result.events[1].after.leader]);
  expect(result.events[1].after.leader).not.toBe('C1');
});

test('a fault that is never recovered from fails the run, with the reason', async () => {
  // With C3 down and the only path between C1 and C2 cut, no majority is left to plan around the link.
  const events = [{ 'controller-down': 'C3' }, { 'link-down': ['S1', 'S2'] }];
  const { result } = await run({
    topology: 'ring-5',
    controllers: ['S1', 'S2', 'S3'],
    leader: 'C1',
    resilience: 'none',
    timeout: '15s',
    events,
  });
  expect(result.status).toBe('failed');
  expect(result.reason).toMatch(/did not recover from link-down S1-S2 within 15 s: there is no leader/);
  expect(result.events[1].settledMs).toBeNull();
});

test('a lost majority is regained over a link that had no path', async () => {
  const { result } = await run({
    topology: 'ring-4',
    controllers: ['S1', 'S3', 'S4'],
    timeout: '25s',
    events: [
      { 'link-down': ['S1', 'S2'] },
      { together: [{ 'controller-down': 'C3' }, { 'link-down': ['S3', 'S4'] }] },
      { 'link-up': ['S1', 'S2'] },
    ],
  });
  expect(result).toMatchObject(PASSED);
  expect(result.events.map(({ majority }) => majority)).toEqual([true, false, true]);
});

test('wave survives failures, and takes in new, rebooted and cut-off switches', async () => {
  const events = [
    { 'link-down': ['S2', 'S3'] },
    { 'link-silent': ['S3', 'S6'] },
    { 'link-up': ['S2', 'S3'] },
    { 'switch-down': 'S5' },
    { 'switch-up': 'S5' },
    { 'controller-down': 'leader' },
    {
      'add-switch': [
        { name: 'S10', links: ['S3', 'S7'] },
        { name: 'S11', links: ['S10'] },
      ],
    },
  ];
  const { result, records } = await run({ ...GRID, options: { tls: false }, events });
  expect(result).toMatchObject({ ...PASSED, metrics: { ...UNHARMED, textMs: expect.any(Number) } });
  expect(result.events[1].cutOff).toEqual(['S3']);
  const [failover, extension] = records.filter(({ event }) => event === 'injected').slice(5);
  expect(records.filter(({ at, written }) => written > 0 && at > failover.at && at < extension.at)).toEqual([]);
});
