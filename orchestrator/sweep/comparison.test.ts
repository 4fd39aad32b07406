import fc from 'fast-check';
import { probit } from 'simple-statistics';
import { expect, it } from 'vitest';
import { ALL_CASES, compare } from './comparison.js';

const runs = (values, { name = 'ring', metric = 'gbctMs', machine = 'a', ...origin } = {}) =>
  values.map((value) => ({
    case: name,
    passed: value !== null,
    metrics: value === null ? {} : { [metric]: value },
    machine,
    hostBound: false,
    slowdown: 2,
    revision: 'abc1234',
    ...origin,
  }));
const judged = (before, after, options = {}) => compare(before, after, { threshold: 0.05, ...options });

it.each([
  ['regression', [1000, 1050, 950], [2000, 2100, 1900]],
  ['improvement', [2000, 2100, 1900], [1000, 1050, 950]],
  ['same', [1000, 1500, 700], [1200, 1600, 800]],
  ['same', [1000, 1001, 999], [1020, 1021, 1019]],
  ['same', [0, 0], [0, 0]],
  ['regression', [0, 0, 0], [5, 6, 7]],
  ['too few runs', [1000], [9000]],
])('finds %s from %j to %j', (verdict, before, after) => {
  const { differences, regressed } = judged(runs(before), runs(after));
  expect(differences.map((one) => one.verdict)).toEqual([verdict]);
  expect(regressed).toBe(verdict === 'regression');
});

it('finds a shift in all cases that no single one shows', () => {
  const sweep = (factor) =>
    [...'abcdefghij'].flatMap((name) =>
      runs(
        [850, 1000, 1150].map((ms) => ms * factor),
        { name },
      ),
    );
  const { differences } = judged(sweep(1), sweep(1.2));
  expect(differences.filter(({ verdict }) => verdict === 'regression').map((one) => one.case)).toEqual([ALL_CASES]);
});

it('raises a false alarm in about one of twenty comparisons of noise at most, however many cases there are', () => {
  const draws = fc.sample(fc.noBias(fc.integer({ min: 1, max: 999_999 })), { seed: 1, numRuns: 400 * 120 });
  const noisy = () => 1000 + 150 * probit(draws.pop() / 1e6);
  const sweep = () =>
    Array.from({ length: 20 }, (_, at) => runs([noisy(), noisy(), noisy()], { name: `${at}` })).flat();
  const alarms = Array.from({ length: 400 }, () => judged(sweep(), sweep())).filter(({ regressed }) => regressed);
  expect(alarms.length).toBeLessThan(400 * 0.08);
});

it('counts a new failure even in a single run, and only warns of an old one', () => {
  expect(judged(runs([1000]), runs([null]))).toMatchObject({ regressed: true, newFailures: [{ candidate: '1 of 1' }] });
  expect(judged(runs([1, 1, null]), runs([null, null, null])).regressed).toBe(true);
  expect(judged(runs([1, 1, null]), runs([1, null, null]))).toMatchObject({
    regressed: false,
    warnings: ['ring failed 1 of 3 runs before, and 2 of 3 now.'],
  });
});

it('says what it could not compare', () => {
  const { warnings } = judged(
    [...runs([1]), ...runs([1], { name: 'line' })],
    runs([1], { metric: 'textMs', machine: 'b' }),
  );
  expect(warnings.join('\n')).toMatch(
    /only the baseline has them: line.*another machine: b.*no longer measures gbctMs/s,
  );
  expect(() => judged(runs([1]), runs([1], { name: 'line' }))).toThrow(/no case in common/);
});

it('compares a metric of unknown direction only when asked', () => {
  const [before, after] = [
    [1, 1],
    [2, 2],
  ].map((values) => runs(values, { metric: 'peering.rules' }));
  expect(judged(before, after).regressed).toBe(false);
  expect(judged(before, after, { metrics: ['peering.rules'] }).regressed).toBe(true);
  expect(() => judged(before, after, { metrics: ['peering.rule'] })).toThrow(/Did you mean "peering.rules"/);
});

it('calls nothing a regression on host-bound runs, neither a time nor a failure', () => {
  const bound = { hostBound: true };
  expect(judged(runs([100, 101]), runs([900, 901, null], bound))).toMatchObject({
    regressed: false,
    differences: [{ verdict: 'host-bound', baseline: 100.5, candidate: 900.5, p: null }],
    warnings: [
      expect.stringMatching(/Candidate: .*shaped the times of 3 of the 3/),
      expect.stringMatching(/failed 1 of 3 host-bound/),
    ],
  });
  const mixed = judged(runs([100, 101]), [...runs([100, 102]), ...runs([900, 901], bound)]);
  expect(mixed.differences).toMatchObject([{ verdict: 'same', candidate: 101 }]);
  expect(mixed.provenance.candidate).toBe('slowdown 2; host-bound: 2 of 4; commit abc1234');
});

it('points out different commits, and still compares with runs that recorded none', () => {
  const older = runs([100, 101], { hostBound: null, slowdown: null, revision: null });
  const { regressed, warnings, provenance } = judged(older, [...runs([200]), ...runs([201], { revision: 'def5678' })]);
  expect(regressed).toBe(true);
  expect(provenance.baseline).toBe('slowdown unknown; host-bound: unknown; commit unknown');
  expect(warnings.join('\n')).toMatch(
    /older ibctl.*Candidate: .*different commits: abc1234, def5678.*unknown against/s,
  );
});
