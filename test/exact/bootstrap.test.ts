import { expect, test } from 'vitest';
import { PASSED, run } from '../scenario-run.js';

test('three replicas bootstrap ring-16 hop by hop, and the folder tells the same story as the result', async () => {
  const { result, read, records } = await run('ring-16.yaml');
  expect(result).toMatchObject(PASSED);
  const { metrics, switches, network } = result;
  expect(metrics).toMatchObject({ textMs: null, outageMs: null });
  expect(metrics.sessionsMs).toBeLessThan(metrics.gbctMs);
  expect(metrics.gbctMs).toBeLessThan(metrics.coldStartMs);
  const first = Math.min(...records.filter(({ event }) => event === 'observed').map(({ at }) => at));
  expect(records.findLast(({ event }) => event === 'rules-installed').at - first).toBeCloseTo(metrics.gbctMs, 0);

  expect(new Set(switches.map(({ ip }) => ip)).size).toBe(16);
  for (const { name, flows, hops, leasedMs } of switches) {
    expect(read(`flows/${name}.txt`).match(/actions=/g)).toHaveLength(flows);
    const nearer = switches.filter((other) => other.hops === hops - 1).map(({ sessionMs }) => sessionMs);
    if (hops > 1) expect(leasedMs).toBeGreaterThan(Math.min(...nearer));
  }
  expect(read('switches.csv').trim().split('\n')).toHaveLength(17);
  expect(network.routes.filter(({ disjoint }) => disjoint === 'switches')).toHaveLength(16 * 3 + 3);
});

test('five replicas start with the pinned leader, over parallel links, and a bridge is pointed out', async () => {
  const links = [
    ['S1', 'S2'],
    ['S1', 'S2'],
    ['S2', 'S3'],
    ['S3', 'S4'],
    ['S4', 'S2'],
    ['S4', 'S5'],
  ];
  const { result, records } = await run({
    topology: { links },
    controllers: ['S1', 'S2', 'S3', 'S4', 'S5'],
    leader: 'C4',
  });
  expect(result).toMatchObject(PASSED);
  expect(records.find(({ event }) => event === 'leading').controller).toBe('C4');
  expect(result.network.routes.find(({ from, to }) => from === 'S1' && to === 'C2').paths).toEqual([[0], [1]]);
  expect(result.notes.join()).toMatch(/do not have 2 disjoint paths.*S5-C1/);
});
