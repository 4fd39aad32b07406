import { expect, test } from 'vitest';
import { blankResult, combined, worstOf } from './event-results.js';

const cut = { kind: 'link-down', link: ['S2', 'S3'] };

test('a campaign takes the worst times and the summed counts, and null where nothing was measured', () => {
  const steps = [
    { ...blankResult(cut), outageMs: 0, lostProbes: 0, settledMs: 900 },
    { ...blankResult({ kind: 'switch-down', switch: 'S4' }), outageMs: 40, lostProbes: 3, settledMs: 100 },
  ];
  expect(combined(steps)).toMatchObject({ outageMs: 40, lostProbes: 3, settledMs: 900, leaderFailoverMs: null });
  expect(worstOf(steps)).toBe('switch-down S4');
});
