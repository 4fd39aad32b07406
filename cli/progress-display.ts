import { formatMs } from './table.js';

export interface ShownProgress {
  readonly step: string;
  readonly detail?: string;
  /** Lab time since the controllers started. */
  readonly labMs?: number;
  readonly slowdown?: number;
}

export interface ProgressDisplay {
  /** A new step ends the one before. */
  report(progress: ShownProgress): void;
  end(succeeded: boolean): Promise<void>;
}

/** What the lab's clock reads. Empty before it has started. */
export function labClock({ labMs, slowdown = 1 }: ShownProgress): string {
  if (labMs === undefined) return '';
  return `lab time ${formatMs(Math.max(0, labMs))}${slowdown > 1 ? `, ${formatFactor(slowdown)} times slower` : ''}`;
}

export function formatFactor(slowdown: number): string {
  return String(Number(slowdown.toFixed(2)));
}
