import { linearRegression, linearRegressionLine, max, mean, min, rSquared } from 'simple-statistics';
import { groupBy } from '../../protocols/group-by.js';
import type { SweepRun } from '../sweep/sweep-result.js';
import { type Estimate, estimateText, isPositive, type Level, liesWithin, meanOf, statisticOf } from './estimate.js';
import { groupName } from './finding.js';
import type { PaperClaim } from './paper-file.js';
import { type Group, measure } from './query.js';
import { atOneLook, type Outcome, type Trial, trialOf } from './trial.js';

const MIN_R_SQUARED = 0.9;
/** Values or slopes within this factor of each other count as alike. */
const ALIKE = 1.25;

type Trend = NonNullable<PaperClaim['trend']>;
type Shape = (curve: readonly Group[], level: Level, margin: number) => Outcome;

const xOf = ({ key }: Group) => Number(key[0]);
const slopeOf = (points: number[][]) => linearRegression(points).m;
const fitOf = (points: number[][]) => rSquared(points, linearRegressionLine(linearRegression(points))) || 0;

function ofPoints(curve: readonly Group[], statistic: (points: number[][]) => number, level: Level) {
  return statisticOf(curve, (means) => statistic(curve.map((group, at) => [xOf(group), means[at] ?? 0])), level);
}

/** A curve does not rise if, from end to end, it gains less than `margin` of its mean height. */
function rises(slope: Estimate, curve: readonly Group[], margin: number): boolean | null {
  const height = Math.abs(mean(curve.map(({ values }) => mean(values))));
  return isPositive(slope, (margin * height) / (max(curve.map(xOf)) - min(curve.map(xOf))));
}

function both(first: boolean | null, second: boolean | null): boolean | null {
  return first === false || second === false ? false : first && second;
}

const SHAPES: Record<Trend['shape'], { points: number; test: Shape }> = {
  flat: {
    points: 2,
    test: (curve, level) => {
      const heights = curve.map(({ values }) => meanOf(values)).sort((a, b) => a.value - b.value);
      const ends = [...heights.slice(0, 1), ...heights.slice(-1)].map(estimateText);
      const excess = statisticOf(curve, (means) => max(means) - ALIKE * min(means), level);
      return [
        liesWithin(excess, { max: 0 }),
        `from ${ends.join(' to ')}, highest − ${ALIKE} × lowest = ${estimateText(excess)}`,
      ];
    },
  },
  rising: {
    points: 2,
    test: (curve, level, margin) => {
      const slope = ofPoints(curve, slopeOf, level);
      return [rises(slope, curve, margin), `slope ${estimateText(slope)}`];
    },
  },
  linear: {
    points: 3,
    test: (curve, level, margin) => {
      const [slope, fit] = [ofPoints(curve, slopeOf, level), ofPoints(curve, fitOf, level)];
      return [
        both(rises(slope, curve, margin), liesWithin(fit, { min: MIN_R_SQUARED })),
        `slope ${estimateText(slope)} with R² ${estimateText(fit)}`,
      ];
    },
  },
  steepening: {
    points: 3,
    test: (curve, level) => {
      const middle = Math.floor(curve.length / 2);
      const near = (points: number[][]) => slopeOf(points.slice(0, middle + 1));
      const far = (points: number[][]) => slopeOf(points.slice(middle));
      const excess = ofPoints(curve, (points) => far(points) - ALIKE * Math.max(0, near(points)), level);
      const [first, second] = [near, far].map((half) => estimateText(ofPoints(curve, half, level)));
      const slopes = `slope ${first} in the first half and ${second} in the second`;
      return [isPositive(excess, 0), `${slopes}, second − ${ALIKE} × first = ${estimateText(excess)}`];
    },
  },
};

export function trendTrials(trend: Trend, runs: readonly SweepRun[], isSequential: boolean): Trial[] {
  const { points, test } = SHAPES[trend.shape];
  const groups = measure(runs, trend, [trend.x, ...trend.by]).filter(
    ({ key }) => trend.shape === 'flat' || typeof key[0] === 'number',
  );
  return [...groupBy(groups, ({ key }) => JSON.stringify(key.slice(1))).values()].map((all): Trial => {
    const name = groupName(trend.by, all[0].key.slice(1));
    const curve = (isSequential ? atOneLook(all) : all).sort((a, b) => xOf(a) - xOf(b));
    if (curve.length >= points) return trialOf(name, curve, (level) => test(curve, level, trend.margin));
    return {
      name,
      cases: [],
      size: 0,
      at: () => [null, `needs ${points} values of ${trend.x} and has ${curve.length}`],
    };
  });
}
