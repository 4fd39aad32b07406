import { z } from 'zod';
import { labKeys } from '../scenario/keys/lab-keys.js';
import { selectorSchema } from '../sweep/selector.js';

const text = z.string().trim();
const id = z.string().regex(/^[a-z\d][a-z\d-]*$/, { error: 'small letters, digits and hyphens' });
const fields = z.array(z.string()).default([]);
const bounds = z.strictObject({ min: z.number().optional(), max: z.number().optional() });

const share = z.number().gt(0).lt(1, { error: 'a share below 1, such as 0.05' });
/** An effect that is shown to be smaller than this share counts as none. */
const margin = share.default(0.05);
const systemCall = labKeys.shape.cpu.unwrap().shape.systemCall;

const quantityKeys = {
  /** A list is the sum of its fields and numbers. */
  metric: z.union([z.string(), z.array(z.union([z.string(), z.number()])).min(1)]).optional(),
  where: selectorSchema.optional(),
  /** How the values of one repetition become one, where a group has several switches, steps or cases. */
  take: z.enum(['mean', 'min', 'max']).optional(),
};
const quantity = z.strictObject(quantityKeys);

const queryKeys = {
  ...quantityKeys,
  unit: z.enum(['s', 'ms']).nullish(),
  /** Divides by, or subtracts, the same query with these keys changed. */
  over: quantity.optional(),
  minus: quantity.optional(),
};
const query = z.strictObject(queryKeys);

/** Which numbers to take from a sweep's runs. Keys left out are those of the enclosing query. */
export type Query = z.output<typeof query>;

const heading = { id, title: text, note: text.optional() };

const figure = z.strictObject({
  ...heading,
  ...queryKeys,
  kind: z.enum(['bars', 'lines']),
  x: z.string(),
  xTitle: text.optional(),
  yTitle: text,
  scale: z.enum(['linear', 'log']).default('linear'),
  /** Also gives the figure's numbers as a table: the means, or with `intervals` their spread and number too. */
  table: z.union([z.boolean(), z.literal('intervals')]).default(false),
  series: z.array(z.strictObject({ name: text, ...queryKeys })).min(1),
  paper: z
    .array(z.strictObject({ name: text, points: z.array(z.tuple([z.union([z.number(), z.string()]), z.number()])) }))
    .default([]),
});

const table = z.strictObject({
  ...heading,
  ...queryKeys,
  rows: z.array(z.strictObject({ name: text.optional(), ...queryKeys, paper: z.number() })).min(1),
});

const claim = z.strictObject({
  id,
  statement: text,
  source: text,
  /** The study makes this claim, and the paper does not. */
  ours: z.boolean().optional(),
  less: z.strictObject({ ...queryKeys, than: query, by: fields, margin }).optional(),
  within: z
    .strictObject({
      ...queryKeys,
      ...bounds.shape,
      by: fields,
      always: z.boolean().default(false),
      /** With `always`, the runs must show that fewer than this share of all runs break the bounds. */
      rarerThan: share.default(0.1),
    })
    .optional(),
  trend: z
    .strictObject({
      ...queryKeys,
      shape: z.enum(['linear', 'rising', 'steepening', 'flat']),
      x: z.string(),
      by: fields,
      margin,
    })
    .optional(),
  matches: z.strictObject({ table: id, tolerance: z.number().positive() }).optional(),
  untested: text.optional(),
  /** Why no run here can decide it. A check beside this still gives its figures. */
  notTestable: text.optional(),
  /** It is about the paper's CPUs, and is judged only on runs at the paper's `price`. */
  priced: z.boolean().optional(),
  /** Shown with any verdict. */
  remark: text.optional(),
  byConstruction: text.optional(),
  /** Shown only if the claim does not hold. */
  cause: z.strictObject({ in: z.enum(['code', 'set-up', 'reading', 'paper']), because: text }).optional(),
});

export const CHECKS = ['less', 'within', 'trend', 'matches', 'untested'] as const;

/** What a paper published and claimed, and how to take the same from a sweep's runs. */
export const paperSchema = z.strictObject({
  title: text,
  citation: text.optional(),
  notes: z.array(text).default([]),
  /** The CPUs of the paper's machines, where its times are theirs. The lab's clock is slowed until ours stand for them. */
  cpus: z.int().min(1).optional(),
  /** The same on uml: the price of computing at which our runs give one of the paper's own figures. */
  price: z
    .strictObject({
      systemCall: z.string().refine((price) => systemCall.safeParse(price).success, {
        error: 'a duration from 100ns to 10ms, such as 300us',
      }),
      fittedTo: text,
    })
    .optional(),
  /** The cases in which a run that never settles is a result, and no fault. */
  overloads: z.array(selectorSchema).default([]),
  coverage: z.array(z.strictObject({ paper: text, ours: fields, note: text.optional() })).default([]),
  quick: z.strictObject({ repetitions: z.int().min(1).default(1), only: z.array(selectorSchema).min(1) }),
  figures: z.array(figure).default([]),
  tables: z.array(table).default([]),
  claims: z.array(claim).default([]),
});

export const priceUs = ({ price }: Paper): number | undefined => price && systemCall.parse(price.systemCall);

export type Paper = z.output<typeof paperSchema>;
export type PaperFigure = Paper['figures'][number];
export type PaperTable = Paper['tables'][number];
export type PaperClaim = Paper['claims'][number];
