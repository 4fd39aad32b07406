import type { Metrics, Result } from './result.js';

export function unmeasured(): Required<Metrics> {
  return {
    labUpMs: null,
    coldStartMs: null,
    sessionsMs: null,
    gbctMs: null,
    textMs: null,
    fto: { min: null, mean: null, max: null },
    outageMs: null,
    longestSilenceMs: null,
    lostProbes: null,
    sessionsDropped: null,
    settledMs: null,
    leaderFailoverMs: null,
    dataOutageMs: null,
    dataCongestionMs: null,
    flowSetupMs: null,
    achievedLoad: null,
    bfdFalseAlarms: null,
    outside: { sessionsMs: null, stableMs: null, readyMs: null },
    overhead: { bootstrapFrames: null, bootstrapBytes: null, idleFramesPerSecond: null },
    scheme: {},
  };
}

/** The paths of the metrics that every result has, such as `gbctMs` and `fto.mean`. */
export function metricPaths(): string[] {
  return Object.entries(unmeasured()).flatMap(([name, value]) =>
    value === null ? [name] : Object.keys(value).map((part) => `${name}.${part}`),
  );
}

/** Looks among the metrics first, then in the whole result, as for `events.0.outageMs`. */
export function metricAt(result: Result, path: string): number | null {
  const follow = (root: unknown) =>
    path
      .split('.')
      .reduce((value, key) => (typeof value === 'object' && value ? Reflect.get(value, key) : undefined), root);
  const value = follow(result.metrics) ?? follow(result);
  return typeof value === 'number' ? value : null;
}
