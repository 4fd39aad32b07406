// How much of a span of lab time went into waiting for the host. docs/reference/clock.md has the calibration.
import type { CoreUse, HostSample } from '../../results/host-report.js';

/** Doubling the factor halves the waiting, so it would move a time by 15% or by 50 ms at most. */
export const TOLERATED = { share: 0.3, leastMs: 100 };

/** A span this short is judged by the fixed tolerance. */
export const SHORTEST_SPAN_MS = TOLERATED.leastMs / TOLERATED.share;

export interface Span {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  /** The lab was steady just before it, under the probes and the traffic that go on during it. */
  readonly followsBackground?: boolean;
}

/** For so long before an event, the load that has nothing to do with it is sampled. */
export const BACKGROUND_MS = 100;
/** In real time that would be too few of the kernel's ticks. */
export const samplesBackground = (slowdown: number): boolean => slowdown > 1;
/** Past this share of the cores, frames queue behind each other whatever they are for. */
const MOST_BACKGROUND = 0.5;

/** Frames pass from one switch to the next, so a small lab has no use for many cores. */
export const usefulCores = (nodes: number): number => Math.max(2, Math.sqrt(nodes));

/** When a lab is at work, several of its programs want a core at once, and each gets its turn. */
const PROGRAMS_AT_ONCE = 3;

/** The cores that so many programs could have had: the lab's own and the idle ones, or on a full host their fair share. */
function roomOf(programs: number, { cores, idle, stolen, runnable }: CoreUse, lab: number): number {
  const fairShare = (cores - stolen) * Math.min(1 / cores, programs / (runnable + programs));
  return Math.max(0.01, lab + idle, fairShare);
}

export function roomFor(nodes: number, use: CoreUse, lab = 0): number {
  return Math.min(usefulCores(nodes), use.cores, roomOf(PROGRAMS_AT_ONCE, use, lab));
}

/** Nothing waits for the `background` cores, but they are not there for the work that is waited for. */
function waitingShare(sample: HostSample, nodes: number, background: number): number {
  const { lab, busiest } = sample;
  const room = roomFor(nodes, sample, lab);
  const taken = Math.min(background, MOST_BACKGROUND * room);
  return Math.min(1, Math.max((lab - taken) / (room - taken), busiest / Math.min(1, roomOf(1, sample, lab))));
}

/** The cores that the lab used just before the span, or none unless a sample holds that time and nothing else. */
function backgroundOf(samples: readonly HostSample[], span: Span): number {
  const isBackground = ({ from, to }: HostSample) =>
    from >= span.from - 1.5 * BACKGROUND_MS && to <= span.from + 1 && to - from > BACKGROUND_MS / 2;
  return span.followsBackground ? (samples.findLast(isBackground)?.lab ?? 0) : 0;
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
  const background = backgroundOf(samples, span);
  const waitedMs = sumOver(inside, span, (sample) => waitingShare(sample, nodes, background));
  const stallMs = inside.reduce((longest, sample) => Math.max(longest, sample.stallMs), 0);
  const toleratedMs = Math.max(TOLERATED.leastMs, TOLERATED.share * (span.to - span.from));
  return { span, waitedMs, stallMs, strain: Math.max(waitedMs / toleratedMs, stallMs / stallLimitMs) };
}
