import { z } from 'zod';

const PIXELS_PER = { cm: 96 / 2.54, mm: 9.6 / 2.54, in: 96, pt: 96 / 72, px: 1 };
const LENGTH = /^(\d+(?:\.\d+)?) ?(cm|mm|in|pt|px)$/;
const [SMALLEST_CM, LARGEST_CM] = [4, 60];

const text = z.union([z.string(), z.number()], { error: 'a text' }).transform(String);
const labels = z.record(z.string(), text).default({});

const AS_LENGTH = { error: 'a length with its unit, such as 8.5cm, 85mm, 3.3in or 240pt' };
function pixelsOf(written: string): number {
  const [, amount, unit] = written.match(LENGTH) ?? [];
  return Number(amount) * PIXELS_PER[unit as keyof typeof PIXELS_PER];
}

function isPrintable(written: string): boolean {
  const cm = Number((pixelsOf(written) / PIXELS_PER.cm).toFixed(2));
  return cm >= SMALLEST_CM && cm <= LARGEST_CM;
}

const length = z
  .string(AS_LENGTH)
  .regex(LENGTH, { ...AS_LENGTH, abort: true })
  .refine(isPrintable, { error: `a length from ${SMALLEST_CM}cm to ${LARGEST_CM}cm` })
  .transform(pixelsOf);
const size = { width: length.optional(), height: length.optional() };

/** What `ibctl report --layout` reads. Lengths come out in pixels. */
export const layoutSchema = z.strictObject({
  labels,
  ...size,
  baseline: z.record(z.string(), text).default({}),
  charts: z
    .record(z.string(), z.strictObject({ ...size, xTitle: text.optional(), yTitle: text.optional(), labels }))
    .default({}),
  tables: z
    .record(z.string(), z.strictObject({ title: text.optional(), columns: z.array(text).min(1).optional(), labels }))
    .default({}),
});

export type LayoutFile = z.output<typeof layoutSchema>;
