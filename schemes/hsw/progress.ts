import type { NetworkView } from '../index.js';

/** How far each switch has come, as the view's stage holds it. A switch that is not named still relies on RSTP. */
export interface Progress {
  /** Switches whose RSTP is being turned off, each with the ports of its links that RSTP had left open. */
  readonly fenced: Readonly<Record<string, readonly number[]>>;
  /** Switches that are past Phase 2a for good, or until they reboot. */
  readonly resilient: readonly string[];
}

export type Phase = 'rstp' | 'fenced' | 'resilient';

export function progressOf({ stage }: Pick<NetworkView, 'stage'>): Progress {
  return stage === null ? { fenced: {}, resilient: [] } : JSON.parse(stage);
}

export function phaseOf({ fenced, resilient }: Progress, switchId: string): Phase {
  if (resilient.includes(switchId)) return 'resilient';
  return switchId in fenced ? 'fenced' : 'rstp';
}

/** The progress with these switches back at their start. */
export function without({ fenced, resilient }: Progress, ids: readonly string[]): Progress {
  return {
    fenced: Object.fromEntries(Object.entries(fenced).filter(([id]) => !ids.includes(id))),
    resilient: resilient.filter((id) => !ids.includes(id)),
  };
}
