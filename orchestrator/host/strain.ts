// How much of a span of lab time went into waiting for the host. docs/clock.md has the calibration.
import type { CoreUse, HostSample } from './host-report.js';

/** Doubling the factor halves the waiting, so it would move a time by 15% or by 50 ms at most. */
export const TOLERATED = { share: 0.3, leastMs: 100 };

/** A span this short is judged by the fixed tolerance. */
export const SHORTEST_SPAN_MS = TOLERATED.leastMs / TOLERATED.share;

export interface Span {
  readonly name: string;
  readonly from: number;
  readonly to: number;
}

/** Frames pass from one switch to the next, so a small lab has no use for many cores. */
const usefulCores = (nodes: number) => Math.max(2, Math.sqrt(nodes));

/** The cores that the lab could have had: its own and the idle ones, or on a full host the fair share of a program or two. */
export function roomFor(nodes: number, { cores, idle, stolen, runnable }: CoreUse, lab = 0): number {
  const fairShare = (cores - stolen) * Math.min(1 / cores, 1.5 / (runnable + 1));
  return Math.max(0.01, Math.min(usefulCores(nodes), cores, Math.max(lab + idle, fairShare)));
}

function waitingShare(sample: HostSample, nodes: number): number {
  const room = roomFor(nodes, sample, sample.lab);
  return Math.min(1, Math.max(sample.lab / room, sample.busiest / Math.min(1, room)));
}

const overlapMs = (sample: HostSample, { from, to }: Span) =>
  Math.max(0, Math.min(sample.to, to) - Math.max(sample.from, from));

export const samplesIn = (samples: readonly HostSample[], span: Span): HostSample[] =>
  samples.filter((sample) => overlapMs(sample, span) > 0);

export function sumOver(samples: readonly HostSample[], span: Span, rate: (sample: HostSample) => number): number {
  return samples.reduce((sum, sample) => sum + overlapMs(sample, span) * rate(sample), 0);
}

export interface Strain {
  readonly span: Span;
  readonly waitedMs: number;
  readonly stallMs: number;
  /** Above 1, the host has shaped the span's times. A factor this many times larger would just have done. */
  readonly strain: number;
}

/** `stallLimitMs` is the shortest timer that the network acts on, which one stall of that length can set off. */
export function strainOf(samples: readonly HostSample[], span: Span, nodes: number, stallLimitMs: number): Strain {
  const inside = samplesIn(samples, span);
  const waitedMs = sumOver(inside, span, (sample) => waitingShare(sample, nodes));
  const stallMs = inside.reduce((longest, sample) => Math.max(longest, sample.stallMs), 0);
  const toleratedMs = Math.max(TOLERATED.leastMs, TOLERATED.share * (span.to - span.from));
  return { span, waitedMs, stallMs, strain: Math.max(waitedMs / toleratedMs, stallMs / stallLimitMs) };
}
