import { z } from 'zod';

const MAX_DURATION_MS = 24 * 60 * 60 * 1000;
const UNITS = Object.entries({
  'us µs μs usec': 0.001,
  'ms msec': 1,
  's sec': 1000,
  'm min': 60_000,
  h: 3_600_000,
});
const UNIT_MS = new Map(UNITS.flatMap(([names, ms]) => names.split(' ').map((name) => [name, ms])));
// Both letter cases are spelt out because JSON Schema's patterns have no flags.
const UNIT = [...UNIT_MS.keys()].join('|').replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
const DURATION = new RegExp(`^(\\d+(?:\\.\\d+)?|\\.\\d+)\\s*(${UNIT})$`);
const hasUnknownUnit = (text: string) => /^(?:\d+(?:\.\d+)?|\.\d+)\s*\p{L}+$/u.test(text) && !DURATION.test(text);

function toMilliseconds(text: string): number {
  const [, amount, unit = ''] = DURATION.exec(text) ?? [];
  // Rounded to a microsecond, so that 1.1s is exactly 1100.
  return Math.round(Number(amount) * (UNIT_MS.get(unit.toLowerCase()) ?? Number.NaN) * 1000) / 1000;
}

export function formatDuration(ms: number): string {
  return ms > 0 && ms % 1000 === 0 ? `${ms / 1000}s` : `${ms}ms`;
}

/** Text such as `200ms`, read as milliseconds. A bare number is refused: it could mean either seconds or those. */
export function duration(
  minMs = 0,
  maxMs = MAX_DURATION_MS,
  error = 'a duration with its unit, such as 200ms, 1.5s or 2min',
) {
  return z
    .string({ error })
    .trim()
    .refine((text) => !/^-\s*[\d.]/.test(text), { error: `at least ${formatDuration(minMs)}`, abort: true })
    .refine((text) => !hasUnknownUnit(text), { error: 'in one of the units us, ms, s, min and h', abort: true })
    .regex(DURATION, { error, abort: true })
    .refine((text) => toMilliseconds(text) >= minMs, { error: `at least ${formatDuration(minMs)}` })
    .refine((text) => toMilliseconds(text) <= maxMs, { error: `at most ${formatDuration(maxMs)}` })
    .transform(toMilliseconds);
}
