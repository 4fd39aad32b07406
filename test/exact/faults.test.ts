import { expect, test } from 'vitest';
import { PASSED, run } from '../scenario-run.js';

test('grey faults are carried out and recorded, and the view follows them', async () => {
  const { result, records } = await run({
    topology: 'ring-4',
    scheme: 'wave',
    timeout: '15s',
    links: { delay: '1ms' },
    events: [
      { 'add-link': ['S1', 'S3'] },
      { 'link-set': { link: ['S1', 'S3'], delay: '4ms', bandwidth: '10Mbit', loss: '0.1%' } },
      { 'link-flap': { link: ['S2', 'S3'], period: '100ms', times: 2 } },
      { 'link-silent': { from: 'S4', to: 'S3' } },
    ],
  });
  expect(result).toMatchObject(PASSED);
  expect(result.network.linkSettings.map(({ delayMs }) => delayMs)).toEqual([1, 1, 1, 1, 1]);
  expect(result.network.bootstrapped.pluggedLinks).toBe(4);
  const [added, set, flapped, oneWay] = result.events;
  expect(added.after.pluggedLinks).toBe(5);
  expect(set.after.changedLinks).toMatchObject([{ link: 4, delayMs: 4, bitsPerSecond: 10e6 }]);
  expect(flapped.atMs - set.atMs).toBeGreaterThan(3000);
  expect(flapped.after.downLinks).toEqual([]);
  expect(oneWay).toMatchObject({ target: 'S4>S3', after: { oneWayLinks: [{ link: 2, silentFrom: 'S4' }] } });
  const linksThatWere = (wanted) =>
    records.filter(({ event }) => event === wanted).map(({ link }) => [link.a.switch, link.b.switch].sort().join('-'));
  expect(linksThatWere('link-found')).toContain('S1-S3');
  expect(new Set(linksThatWere('link-lost'))).toEqual(new Set(['S2-S3', 'S3-S4']));
});

test('without probes an event is timed, and has no figure of loss', async () => {
  const events = [{ 'add-switch': { name: 'S2', links: ['S1'] } }];
  const { result } = await run({ topology: 'line-1', probes: false, events });
  expect(result).toMatchObject(PASSED);
  expect(result.events[0]).toMatchObject({ probes: null, lostProbes: null, textMs: expect.any(Number) });
});
