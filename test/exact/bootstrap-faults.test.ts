import { expect, test } from 'vitest';
import { PASSED, run } from '../scenario-run.js';

const timeOf = (records, wanted) =>
  records.find((record) => Object.entries(wanted).every(([key, value]) => record[key] === value)).at;

test("hhc keeps its majority when a replica restarts beyond the region's edge, and the leader then fails", async () => {
  const { result, records } = await run({
    topology: 'line-7',
    controllers: ['S1', 'S2', 'S7'],
    leader: 'C1',
    timeout: '30s',
    events: [
      { at: '2s', 'controller-down': 'C3' },
      { at: '2200ms', 'controller-up': 'C3' },
      { at: '3s', 'controller-down': 'C1' },
    ],
  });
  expect(result).toMatchObject(PASSED);
  expect(records.find(({ event, replica }) => event === 'attached' && replica === 'C3').controller).not.toBe('C1');
});

test('a switch whose link fails between its lease and its session is found over another', async () => {
  const { result, records } = await run({
    topology: 'ring-3',
    links: { delay: '1ms' },
    timeout: '20s',
    events: [{ at: '340ms', 'link-down': ['S1', 'S3'] }],
  });
  expect(result).toMatchObject(PASSED);
  const failedAt = timeOf(records, { event: 'injected' });
  expect(timeOf(records, { event: 'leased', switch: 'S3' })).toBeLessThan(failedAt);
  expect(timeOf(records, { event: 'session-up', switch: 'S3' })).toBeGreaterThan(failedAt);
});
