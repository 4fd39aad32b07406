import { expect, test } from 'vitest';
import { PASSED, run, UNHARMED } from '../scenario-run.js';

const RING = { topology: 'ring-6', controllers: ['S1', 'S3', 'S5'], leader: 'C1' };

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
