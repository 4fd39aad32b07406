import { z } from 'zod';

const MAX_DURATION_MS = 24 * 60 * 60 * 1000;
const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 };
// Both letter cases are spelt out because JSON Schema's patterns have no flags.
const DURATION = /^(\d+(?:\.\d+)?|\.\d+)\s*([mM][sS]|[sS]|[mM](?:[iI][nN])?|[hH])$/;

function toMilliseconds(text: string): number {
  const [, amount, unit = ''] = DURATION.exec(text) ?? [];
  // Rounded to a microsecond, so that 1.1s is exactly 1100.
  return Math.round(Number(amount) * (UNIT_MS[unit.toLowerCase()] ?? Number.NaN) * 1000) / 1000;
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
    .regex(DURATION, { error, abort: true })
    .refine((text) => toMilliseconds(text) >= minMs, { error: `at least ${formatDuration(minMs)}` })
    .refine((text) => toMilliseconds(text) <= maxMs, { error: `at most ${formatDuration(maxMs)}` })
    .transform(toMilliseconds);
}
