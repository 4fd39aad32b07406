import { metricAt } from '../results/metric-paths.js';
import type { Result } from '../results/result.js';
import type { Scenario } from '../scenario/scenario.js';

/** One sentence for each `expect` that the result misses. */
export function missedExpectations(expect: Scenario['expect'], result: Result): string[] {
  return Object.entries(expect).flatMap(([path, { min, max }]) => {
    const value = metricAt(result, path);
    if (value === null) return [`${path} was expected, but this run did not measure it.`];
    if (max !== undefined && value > max) return [`${path} is ${value}, above the expected ${max}.`];
    if (min !== undefined && value < min) return [`${path} is ${value}, below the expected ${min}.`];
    return [];
  });
}
