// What the type checker would demand of a scheme. A user's file is not type-checked before it runs.
import { type ZodType, z } from 'zod';
import { FAULT_KINDS } from '../scheme.js';

const method = z.custom((value) => typeof value === 'function', 'expected a function');
const schema = z.custom(
  (value) => typeof value === 'object' && value !== null && '_zod' in value,
  'expected a schema such as z.strictObject({}), with z from ibctl/scheme',
);

export const definitionShape = z.strictObject({
  name: z.string().regex(/^[a-z0-9][\w.-]{0,39}$/i, 'expected up to 40 letters, digits, dots, hyphens or underscores'),
  summary: z.string().optional(),
  options: schema.optional(),
  defaultResilience: z
    .strictObject({ mode: z.enum(['replication', 'protection', 'restoration', 'none']), k: z.int().min(0) })
    .optional(),
  cannotSurvive: z.partialRecord(z.enum(FAULT_KINDS), z.string()).optional(),
  agent: z.strictObject({ file: z.string(), arguments: method.optional() }).optional(),
  followsArp: z.boolean().optional(),
  sharesNetwork: z.boolean().optional(),
  growsFromLeader: z.boolean().optional(),
  boot: method,
  plan: method,
  refuse: method.optional(),
  refuseNetwork: method.optional(),
  lead: method.optional(),
  idleMs: method.optional(),
  start: method.optional(),
  tableBounds: method.optional(),
  measure: method.optional(),
});

/** The first thing that is wrong with a value, beginning with where in it that is. */
export function misfit(shape: ZodType, value: unknown): { key?: string; text: string } | undefined {
  const issue = shape.safeParse(value).error?.issues[0];
  if (!issue) return undefined;
  const where = z.core.toDotPath(issue.path);
  const key = issue.path[0] ?? (issue.code === 'unrecognized_keys' ? issue.keys[0] : undefined);
  const text = issue.message.replace(/^Invalid \w+: /, '').replace('Unrecognized', 'unknown');
  return { key: key?.toString(), text: where === '' ? text : `${where}: ${text}` };
}
