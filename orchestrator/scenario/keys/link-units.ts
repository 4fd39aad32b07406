import { z } from 'zod';
import { duration, formatDuration } from '../../../protocols/duration.js';
import type { LinkQuality, NamedLink } from '../change.js';
import { switchName } from '../switch-names.js';

export const MIN_BANDWIDTH = 100e3;
export const MAX_BANDWIDTH = 10e9;
export const MAX_DELAY_MS = 10_000;

const UNITS = { Gbit: 1e9, Mbit: 1e6, kbit: 1e3 } as const;
// "MB" and "Mb" are left out: people mean bytes by them as often as bits.
const BANDWIDTH = /^(\d+(?:\.\d+)?)\s*([kKmMgG])(?:[bB][iI][tT](?:\/[sS])?|bps|b\/s)$/;
const PERCENTAGE = /^-?(?:\d+(?:\.\d+)?|\.\d+)\s*%$/;

function toBitsPerSecond(text: string): number {
  const [, amount, prefix = ''] = BANDWIDTH.exec(text) ?? [];
  const unit = Object.entries(UNITS).find(([name]) => name.toLowerCase().startsWith(prefix.toLowerCase()));
  return Math.round(Number(amount) * (unit?.[1] ?? Number.NaN));
}

export function formatBandwidth(bitsPerSecond: number): string {
  const [name, size] = Object.entries(UNITS).find(([, size]) => bitsPerSecond >= size) ?? ['kbit', UNITS.kbit];
  return `${bitsPerSecond / size}${name}`;
}

export function formatLoss(share: number): string {
  return `${Number((share * 100).toFixed(6))}%`;
}

function bandwidth(error: string) {
  return z
    .string({ error })
    .trim()
    .regex(BANDWIDTH, { error, abort: true })
    .refine((text) => toBitsPerSecond(text) >= MIN_BANDWIDTH, { error: `at least ${formatBandwidth(MIN_BANDWIDTH)}` })
    .refine((text) => toBitsPerSecond(text) <= MAX_BANDWIDTH, { error: `at most ${formatBandwidth(MAX_BANDWIDTH)}` })
    .transform(toBitsPerSecond);
}

/** A bandwidth, or a word that stands for one. */
export function bandwidthOr<Word extends string>(word: Word) {
  const error = `a bandwidth with its unit, such as 500kbit, 10Mbit or 1Gbit, or ${word}`;
  return z.union([z.literal(word), bandwidth(error)], { error });
}

const percentage = 'a percentage with its sign, such as 0.5%';
const loss = z
  .string({ error: percentage })
  .trim()
  .regex(PERCENTAGE, { error: percentage, abort: true })
  .refine((text) => !text.startsWith('-') && Number.parseFloat(text) <= 100, { error: 'from 0% to 100%' })
  .transform((text) => Number((Number.parseFloat(text) / 100).toFixed(8)));

/** A loss, or a word that stands for one. */
export function lossOr<Word extends string>(word: Word) {
  return z.union([z.literal(word), loss], { error: percentage });
}

export const impairmentKeys = {
  delay: duration(0, MAX_DELAY_MS).optional().describe('One way.'),
  jitter: duration(0, MAX_DELAY_MS).optional().describe("How far a frame's delay may differ. At most the delay."),
  loss: loss.optional().describe('The share of frames that is lost, each way.'),
};

export const linkName = z.tuple([switchName, switchName, z.int().min(1).optional()], {
  error: 'two switches such as [S2, S3], or [S2, S3, 2] for the second of their cables',
});

export type WrittenLink = z.output<typeof linkName>;

export function readImpairment({ delay, jitter, loss }: { delay?: number; jitter?: number; loss?: number }) {
  return {
    ...(delay !== undefined && { delayMs: delay }),
    ...(jitter !== undefined && { jitterMs: jitter }),
    ...(loss !== undefined && { loss }),
  };
}

export function linkDocument({ link, cable }: NamedLink): readonly (string | number)[] {
  return cable === undefined ? link : [...link, cable];
}

export function qualityDocument({ bandwidth, delayMs, jitterMs, loss }: Partial<LinkQuality>) {
  return {
    ...(bandwidth !== undefined && { bandwidth: bandwidth === null ? 'unlimited' : formatBandwidth(bandwidth) }),
    ...(delayMs !== undefined && { delay: formatDuration(delayMs) }),
    ...(jitterMs !== undefined && { jitter: formatDuration(jitterMs) }),
    ...(loss !== undefined && { loss: formatLoss(loss) }),
  };
}
