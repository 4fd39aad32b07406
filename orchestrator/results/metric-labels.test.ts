import { expect, it } from 'vitest';
import { METRIC_LABELS, metricLabel } from './metric-labels.js';
import { metricPaths } from './metric-paths.js';

it('labels exactly the metrics that a result has', () => {
  expect([...METRIC_LABELS.keys()].sort()).toEqual(metricPaths().sort());
});

it("names a scheme's own metric by its path", () => {
  expect(metricLabel('scheme.firstBeaconMs')).toEqual({
    name: 'scheme.firstBeaconMs',
    title: 'First beacon',
    unit: 'ms',
    meaning: null,
  });
});
