import { linearRegression, linearRegressionLine, max, mean, min, rSquared, sampleCorrelation } from 'simple-statistics';
import { rounded, SIGNIFICANCE, upperTail } from '../sweep/statistics.js';
import { groupBy } from '../sweep/summary.js';
import type { SweepRun } from '../sweep/sweep-result.js';
import { type Finding, finding, groupName } from './finding.js';
import type { PaperClaim } from './paper-file.js';
import { type Group, measure } from './query.js';

const MIN_R_SQUARED = 0.9;
/** Values or slopes within this factor of each other count as alike. */
const ALIKE = 1.25;

type Trend = NonNullable<PaperClaim['trend']>;
type Shape = (curve: readonly Group[]) => [holds: boolean | null, text: string];

const xOf = ({ key }: Group) => Number(key[0]);
const means = (curve: readonly Group[]) => curve.map((group) => [xOf(group), mean(group.values)]);
const slopeOf = (curve: readonly Group[]) => linearRegression(means(curve)).m;

const SHAPES: Record<Trend['shape'], { points: number; test: Shape }> = {
  flat: {
    points: 2,
    test: (curve) => {
      const heights = curve.map(({ values }) => mean(values));
      return [max(heights) <= ALIKE * min(heights), `from ${rounded(min(heights))} to ${rounded(max(heights))}`];
    },
  },
  rising: {
    points: 2,
    test: (curve) => {
      const [slope, p] = [slopeOf(curve), chanceOfSlope(curve)];
      const text = `slope ${rounded(slope)}`;
      return p < SIGNIFICANCE ? [slope > 0, text] : [null, `${text} within noise`];
    },
  },
  linear: {
    points: 3,
    test: (curve) => {
      const line = linearRegression(means(curve));
      const fit = rSquared(means(curve), linearRegressionLine(line)) || 0;
      const text = `slope ${rounded(line.m)} with R² ${fit.toFixed(2)}`;
      if (line.m <= 0 || fit < MIN_R_SQUARED) return [false, text];
      // Three points often fall on a line by chance.
      return chanceOfSlope(curve) < SIGNIFICANCE ? [true, text] : [null, `${text} within noise`];
    },
  },
  steepening: {
    points: 3,
    test: (curve) => {
      const middle = Math.floor(curve.length / 2);
      const [near, far] = [slopeOf(curve.slice(0, middle + 1)), slopeOf(curve.slice(middle))];
      return [
        far > 0 && far > ALIKE * near,
        `slope ${rounded(near)} in the first half and ${rounded(far)} in the second`,
      ];
    },
  },
};

/** The one-sided p-value of the slope through every repetition's value. */
function chanceOfSlope(curve: readonly Group[]): number {
  const xs = curve.flatMap((group) => group.values.map(() => xOf(group)));
  const degrees = xs.length - 2;
  if (degrees < 1) return 1;
  const r = Math.min(
    1,
    Math.abs(
      sampleCorrelation(
        xs,
        curve.flatMap(({ values }) => values),
      ) || 0,
    ),
  );
  return upperTail(r * Math.sqrt(degrees / (1 - r ** 2)), degrees);
}

export function checkTrend(trend: Trend, runs: readonly SweepRun[]): Finding[] {
  const { points, test } = SHAPES[trend.shape];
  const groups = measure(runs, trend, [trend.x, ...trend.by]).filter(
    ({ key }) => trend.shape === 'flat' || typeof key[0] === 'number',
  );
  return [...groupBy(groups, ({ key }) => JSON.stringify(key.slice(1))).values()].map((curve) => {
    const name = groupName(trend.by, curve[0].key.slice(1));
    if (curve.length < points)
      return finding(null, name, `needs ${points} values of ${trend.x} and has ${curve.length}`);
    const [holds, text] = test(curve.sort((a, b) => xOf(a) - xOf(b)));
    return finding(holds, name, text);
  });
}
