// An outage is a gap between probes, so it is known only as finely as they were sent.
import type { EventResult, ProbeSummary, Result } from '../results/result.js';

export type Resolution = Pick<ProbeSummary, 'intervalMs' | 'coarseIntervalMs'>;

const CONTROL_OUTAGE = /^(?:events\.(\d+)\.)?outageMs$/;
const DATA_OUTAGE = /^(?:events\.(\d+)\.)?dataOutageMs$/;

export function isControlOutage(path: string): boolean {
  return CONTROL_OUTAGE.test(path);
}

export const isDataOutage = (path: string): boolean => DATA_OUTAGE.test(path);

const stepsOf = (events: readonly EventResult[]) => events.flatMap((event) => event.steps ?? [event]);

/** That of the event or campaign step with the longest outage; of equals, the coarsest. */
export function resolutionOf(events: readonly EventResult[]): Resolution | null {
  const [worst] = stepsOf(events)
    .flatMap(({ outageMs, probes }) => (outageMs !== null && probes ? { outageMs, probes } : []))
    .sort((a, b) => b.outageMs - a.outageMs || b.probes.intervalMs - a.probes.intervalMs);
  if (!worst) return null;
  const { finePairs, intervalMs, coarseIntervalMs } = worst.probes;
  // Every finely probed pair may have been cut off.
  if (finePairs?.length === 0 && coarseIntervalMs) return { intervalMs: coarseIntervalMs, coarseIntervalMs: null };
  return { intervalMs, coarseIntervalMs: coarseIntervalMs === intervalMs ? null : coarseIntervalMs };
}

function dataResolutionOf(events: readonly EventResult[]): Resolution | null {
  const [worst] = stepsOf(events)
    .flatMap(({ dataOutageMs, dataProbes }) =>
      dataOutageMs !== null && dataProbes ? { dataOutageMs, ...dataProbes } : [],
    )
    .sort((a, b) => b.dataOutageMs - a.dataOutageMs || b.intervalMs - a.intervalMs);
  return worst ? { intervalMs: worst.intervalMs, coarseIntervalMs: null } : null;
}

/** Null unless `path` is an outage that this run measured. */
export function resolutionAt({ events }: Result, path: string): Resolution | null {
  const [found, event] = path.match(CONTROL_OUTAGE) ?? path.match(DATA_OUTAGE) ?? [];
  if (!found) return null;
  const chosen = event === undefined ? events : events.slice(Number(event), Number(event) + 1);
  return isDataOutage(path) ? dataResolutionOf(chosen) : resolutionOf(chosen);
}

/** Such as `2`, or `2 to 4 (10)` where the other pairs were probed every 10 ms. */
export function resolutionText(resolutions: readonly (Resolution | null)[]): string | null {
  const [fine, coarse] = rangesOf(resolutions);
  return fine && coarse ? `${fine} (${coarse})` : fine;
}

/** What goes with a figure of this metric, if it is an outage. */
export function resolutionNote(results: readonly Result[], path: string): string | null {
  if (/(^|\.)dataOutageMs$/.test(path)) {
    const [interval] = rangesOf(results.map((result) => resolutionAt(result, path.replace(/^step\./, ''))));
    return interval
      ? `Data outages have a resolution of ${interval} ms.`
      : 'These results do not record the resolution of a data outage.';
  }
  if (/(^|\.)channelOutageMs$|^peering\.outageMs$/.test(path)) {
    return 'A channel outage is an upper bound, since it ends at an answered heartbeat.';
  }
  const [fine, coarse] = rangesOf(
    path === 'step.outageMs'
      ? results.flatMap(({ events }) => stepsOf(events)).map((step) => resolutionOf([step]))
      : results.map((result) => resolutionAt(result, path)),
  );
  if (!fine) return null;
  return `Outages have a resolution of ${fine} ms${coarse ? `, or ${coarse} ms on the pairs probed less often` : ''}.`;
}

function rangesOf(resolutions: readonly (Resolution | null)[]): [fine: string | null, coarse: string | null] {
  const range = (field: keyof Resolution) => {
    const values = [...new Set(resolutions.flatMap((one) => one?.[field] ?? []))].sort((a, b) => a - b);
    return values.length > 1 ? `${values[0]} to ${values.at(-1)}` : (values[0]?.toString() ?? null);
  };
  return [range('intervalMs'), range('coarseIntervalMs')];
}
