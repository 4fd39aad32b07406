import { expect, test } from 'vitest';
import { PASSED, run } from '../scenario-run.js';

// Slow enough that a busy machine raises no false alarm. The 50 ms are for scenarios/traffic-protection*.yaml to show.
const BFD_MS = 150;

test.each([
  ['dhcp43', 'protection', 'protection'],
  ['hhc', 'restoration', 'restoration'],
  ['hhc', 'protection', 'restoration'],
  ['dhcp43', 'restoration', 'protection'],
])('%s recovers from link failures, control by %s and data by %s', async (scheme, resilience, recovery) => {
  const isMixed = resilience !== recovery;
  const events = [{ 'link-down': ['S1', 'S2'] }, { 'link-up': ['S1', 'S2'] }, { 'link-silent': ['S1', 'S2'] }];
  const { result, records } = await run({
    topology: 'ring-3',
    scheme,
    resilience,
    traffic: { flows: 60, recovery },
    bfd: `${BFD_MS}ms`,
    events: isMixed ? events.slice(2) : events,
  });
  expect(result).toMatchObject({ ...PASSED, metrics: { sessionsDropped: 0 } });
  expect(result.metrics.flowSetupMs).toBeGreaterThan(0);
  expect(records.filter(({ name }) => name === 'host-found')).toHaveLength(3);

  // Nothing can know of a silent link before BFD does. Protection then needs no controller, and restoration does.
  const { outageMs, dataOutageMs } = result.events.at(-1);
  const injected = records.findLast(({ event }) => event === 'injected');
  const lost = records.findLast(({ event }) => event === 'link-lost');
  expect(lost.reason).toBe('BFD down');
  for (const [mode, gapMs] of [
    [resilience, outageMs],
    [recovery, dataOutageMs],
  ]) {
    expect(gapMs).toBeGreaterThan(BFD_MS / 2);
    if (mode === 'protection') expect(gapMs).toBeLessThan(lost.at - injected.at);
    else expect(gapMs).toBeGreaterThan(BFD_MS + 100);
  }
});

test('flows that a slow link holds for most of a second are not taken for dead', async () => {
  const { result } = await run({
    topology: 'line-2',
    scheme: 'dhcp43',
    links: { bandwidth: '400kbit' },
    traffic: { load: 2 },
    queuing: true,
    timeout: '15s',
    events: [{ wait: '1s' }, { 'add-switch': { name: 'S3', links: ['S2'] } }],
  });
  expect(result).toMatchObject(PASSED);
});

test('at half load, protection is quick, and the full backup path shows as congestion', async () => {
  const { result } = await run('traffic-protection-loaded');
  expect(result).toMatchObject(PASSED);
  const [{ dataOutageMs, dataCongestionMs, settledMs }] = result.events;
  expect(dataOutageMs).toBeLessThan(20);
  expect(result.events[0].dataProbes).toEqual({ intervalMs: 2 });
  expect(dataCongestionMs).toBeGreaterThan(30);
  // The leader's writes are not lost at the dead port, so only the old paths' draining takes long.
  expect(settledMs).toBeLessThan(320);
});
