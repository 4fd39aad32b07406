import { largest } from './figures.js';
import type { OutsideMetrics } from './result.js';

/** Adds `readyMs`. A network that lacks a session is not ready, and one whose tables never changed waits for none. */
export function withReadyMs(seen: Omit<OutsideMetrics, 'readyMs'>): OutsideMetrics {
  const { sessionsMs, stableMs } = seen;
  return { ...seen, readyMs: sessionsMs === null ? null : largest([sessionsMs, stableMs]) };
}
