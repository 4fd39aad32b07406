import { linearRegression, linearRegressionLine, max, min, rSquared } from 'simple-statistics';
import { groupBy } from '../sweep/summary.js';
import type { SweepRun } from '../sweep/sweep-result.js';
import { estimateText, liesWithin, meanOf, statisticOf } from './estimate.js';
import { type Finding, finding, groupName } from './finding.js';
import type { PaperClaim } from './paper-file.js';
import { type Group, measure } from './query.js';

const MIN_R_SQUARED = 0.9;
/** Values or slopes within this factor of each other count as alike. */
const ALIKE = 1.25;
/** Above zero, and above what rounding leaves of it. */
const POSITIVE = { min: 1e-9 };

type Trend = NonNullable<PaperClaim['trend']>;
type Shape = (curve: readonly Group[]) => [holds: boolean | null, text: string];

const xOf = ({ key }: Group) => Number(key[0]);
const slopeOf = (points: number[][]) => linearRegression(points).m;
const fitOf = (points: number[][]) => rSquared(points, linearRegressionLine(linearRegression(points))) || 0;

function ofPoints(curve: readonly Group[], statistic: (points: number[][]) => number) {
  return statisticOf(curve, (means) => statistic(curve.map((group, at) => [xOf(group), means[at] ?? 0])));
}

function both(first: boolean | null, second: boolean | null): boolean | null {
  return first === false || second === false ? false : first && second;
}

const SHAPES: Record<Trend['shape'], { points: number; test: Shape }> = {
  flat: {
    points: 2,
    test: (curve) => {
      const heights = curve.map(({ values }) => meanOf(values)).sort((a, b) => a.value - b.value);
      const ends = [...heights.slice(0, 1), ...heights.slice(-1)].map(estimateText);
      const excess = statisticOf(curve, (means) => max(means) - ALIKE * min(means));
      return [
        liesWithin(excess, { max: 0 }),
        `from ${ends.join(' to ')}, highest − ${ALIKE} × lowest = ${estimateText(excess)}`,
      ];
    },
  },
  rising: {
    points: 2,
    test: (curve) => {
      const slope = ofPoints(curve, slopeOf);
      return [liesWithin(slope, POSITIVE), `slope ${estimateText(slope)}`];
    },
  },
  linear: {
    points: 3,
    test: (curve) => {
      const [slope, fit] = [ofPoints(curve, slopeOf), ofPoints(curve, fitOf)];
      return [
        both(liesWithin(slope, POSITIVE), liesWithin(fit, { min: MIN_R_SQUARED })),
        `slope ${estimateText(slope)} with R² ${estimateText(fit)}`,
      ];
    },
  },
  steepening: {
    points: 3,
    test: (curve) => {
      const middle = Math.floor(curve.length / 2);
      const near = (points: number[][]) => slopeOf(points.slice(0, middle + 1));
      const far = (points: number[][]) => slopeOf(points.slice(middle));
      const excess = ofPoints(curve, (points) => far(points) - ALIKE * Math.max(0, near(points)));
      const [first, second] = [near, far].map((half) => estimateText(ofPoints(curve, half)));
      const slopes = `slope ${first} in the first half and ${second} in the second`;
      return [liesWithin(excess, POSITIVE), `${slopes}, second − ${ALIKE} × first = ${estimateText(excess)}`];
    },
  },
};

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
