import { expect, test } from 'vitest';
import { PASSED, run, UNHARMED } from '../scenario-run.js';

const RING = { topology: 'ring-6', controllers: ['S1', 'S3', 'S5'], leader: 'C1' };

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

test('without resilience the same probes show an outage, which the sessions outlast', async () => {
  const { result } = await run({ topology: 'ring-4', resilience: 'none', events: [{ 'link-down': ['S1', 'S2'] }] });
  expect(result).toMatchObject(PASSED);
  expect(result.events[0].lostProbes).toBeGreaterThan(0);
  expect(result.events[0].outageMs).toBeGreaterThan(result.events[0].probes.intervalMs);
  expect(result.events[0].sessionsDropped).toBe(0);
});

test('a new leader rewrites nothing, extends the network with fresh addresses, and takes back the old one', async () => {
  const chain = [
    { name: 'S7', links: ['S2', 'S6'] },
    { name: 'S8', links: ['S7'] },
  ];
  const { result, records } = await run({
    ...RING,
    events: [{ 'controller-down': 'leader' }, { 'add-switch': chain }, { 'controller-up': 'C1' }],
  });
  expect(result).toMatchObject(PASSED);
  const [failover, extension] = result.events;
  expect(failover).toMatchObject({ ...UNHARMED, target: 'C1', ruleChanges: 0, leaderFailoverMs: expect.any(Number) });
  const terms = records.filter(({ event }) => event === 'leading').map(({ term }) => term);
  expect(terms).toEqual([...new Set(terms)]);
  expect(extension.textMs).toBeCloseTo(result.metrics.textMs, 0);
  expect(extension.textMs).toBeGreaterThan(0);
  expect(records.find((record) => record.event === 'leased' && record.switch === 'S8').controller).not.toBe('C1');
  expect(new Set(result.switches.map(({ ip }) => ip)).size).toBe(8);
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

test('without a majority the rules stay, and work resumes when it returns', async () => {
  const events = [
    { 'controller-down': 'C2' },
    { 'controller-down': 'C3' },
    { 'link-down': ['S3', 'S4'] },
    { 'controller-up': 'C2' },
  ];
  const { result } = await run({ ...RING, events });
  expect(result).toMatchObject(PASSED);
  expect(result.events.map(({ majority }) => majority)).toEqual([true, false, false, true]);
  expect(result.events[2]).toMatchObject({ ruleChanges: 0, lostProbes: 0, settledMs: null });
  expect(result.events[3].ruleChanges).toBeGreaterThan(0);
  expect(result.notes.join()).toMatch(/no majority/);
});

test('switches that were cut off come back over a link that their old paths did not use', async () => {
  const events = [{ 'link-down': ['S1', 'S2'] }, { 'link-down': ['S3', 'S4'] }, { 'link-up': ['S1', 'S2'] }];
  const { result } = await run({ topology: 'ring-5', events });
  expect(result).toMatchObject(PASSED);
  expect(result.events.map(({ cutOff }) => cutOff)).toEqual([[], ['S2', 'S3'], []]);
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

test('a campaign names its worst case, and a seeded one ends with every table as intended', async () => {
  const { result } = await run({
    topology: 'ring-4',
    seed: 3,
    events: [{ campaign: 'every-link' }, { campaign: { random: 6 } }],
  });
  expect(result).toMatchObject(PASSED);
  const [everyLink, random] = result.events;
  expect(everyLink).toMatchObject({ ...UNHARMED, worst: expect.stringMatching(/^link-/) });
  expect([everyLink.steps.length, random.steps.length]).toEqual([8, 6]);
  expect(random.after).toMatchObject({ off: [], downLinks: [], silentLinks: [] });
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
