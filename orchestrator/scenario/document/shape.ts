import { z } from 'zod';
import { findIgnoringCase, isMapping, KeyError, type KeyPath, pickName, quote, suggest } from './key-error.js';

type JsonSchema = z.core.JSONSchema.JSONSchema;

/** Gives a number as it was typed. */
export type Spelling = (path: KeyPath, value: number) => string;

const jsonSchemas = new WeakMap<z.ZodType, JsonSchema>();

/** What a user may write for `schema`. */
export function inputSchema(schema: z.ZodType): JsonSchema {
  const json = jsonSchemas.get(schema) ?? z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  jsonSchemas.set(schema, json);
  return json;
}

/** Checks a value against a schema, taking its keys and enumerated values in any letter case. */
export function parseShape<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  path: KeyPath = [],
  spelling?: Spelling,
): z.output<Schema> {
  const parsed = schema.safeParse(respell(value, inputSchema(schema), path, spelling), {
    reportInput: true,
    error: wording,
  });
  if (parsed.success) return parsed.data;
  throw describe(parsed.error.issues, path);
}

/** Whether a schema takes a number only because YAML reads some names as numbers. */
function takesNumberAsText({ anyOf, type }: JsonSchema): boolean {
  const types =
    anyOf?.map((option) => (option.const ?? option.pattern ?? option.enum) === undefined && option.type) ??
    [type].flat();
  return types.length === 2 && types.includes('string') && (types.includes('number') || types.includes('integer'));
}

function respell(value: unknown, schema: unknown, path: KeyPath, spelling?: Spelling): unknown {
  if (!isMapping(schema)) return value;
  if (typeof value === 'number' && spelling && takesNumberAsText(schema)) return spelling(path, value);
  const { anyOf, enum: choices, items, prefixItems, properties, additionalProperties } = schema as JsonSchema;
  if (anyOf) {
    const words = anyOf.flatMap((option) => (typeof option.const === 'string' ? [option.const] : []));
    const word = typeof value === 'string' && findIgnoringCase(value, words);
    const type = Array.isArray(value) ? 'array' : typeof value;
    // An optional union holds its alternatives one level down.
    return (
      word ||
      respell(
        value,
        anyOf.find((option) => option.type === type || option.anyOf),
        path,
        spelling,
      )
    );
  }
  if (typeof value === 'string' && choices?.every((choice) => typeof choice === 'string')) {
    return pickName(value, choices, subject(path), path);
  }
  if (Array.isArray(value)) {
    return value.map((item, index) => respell(item, prefixItems?.[index] ?? items, [...path, index], spelling));
  }
  if (!isMapping(value)) return value;

  const known = Object.keys(properties ?? {});
  const entries = new Map<string, unknown>();
  for (const [written, item] of Object.entries(value)) {
    const key = findIgnoringCase(written, known) ?? written;
    const itemSchema = known.includes(key) ? properties?.[key] : additionalProperties;
    if (properties && !itemSchema) {
      const where = path.length > 0 ? ` in ${subject(path)}` : '';
      throw new KeyError([...path, written], `unknown key ${quote(written)}${where}. ${suggest(written, known)}`);
    }
    if (entries.has(key)) throw new KeyError([...path, written], `${key} is given twice. Keep one of the two.`);
    entries.set(key, respell(item, itemSchema, [...path, key], spelling));
  }
  return Object.fromEntries(entries);
}

function subject(path: KeyPath): string {
  return path.findLast((key) => typeof key === 'string') ?? 'the value';
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a mapping of keys to values',
  record: 'a mapping of keys to values',
};

/** Every message, a schema's own included, completes the sentence "KEY must be ...". */
function wording(issue: z.core.$ZodRawIssue): string | undefined {
  const units: Readonly<Record<string, string>> = { array: ' items long', string: ' characters long' };
  switch (issue.code) {
    case 'invalid_type':
      return TYPE_NAMES[issue.expected] ?? issue.expected;
    case 'invalid_value':
      return `one of ${issue.values.join(', ')}`;
    case 'too_small':
      return `${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}${units[issue.origin] ?? ''}`;
    case 'too_big':
      return `${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}${units[issue.origin] ?? ''}`;
    case 'invalid_format':
      return `text of the form ${issue.pattern ?? issue.format}`;
    default:
      return undefined;
  }
}

function describe(issues: readonly z.core.$ZodIssue[], parent: KeyPath): KeyError {
  const [issue] = issues;
  if (!issue) return new KeyError(parent, `${subject(parent)} is not valid.`);
  const path = [...parent, ...issue.path.map((key) => (typeof key === 'number' ? key : String(key)))];
  if (issue.code === 'invalid_union') {
    // The alternative that got past the value's outermost type is the one that the user meant.
    const meant = issue.errors.find(([first]) => first && (first.path.length > 0 || !isOtherType(first)));
    if (meant) return describe(meant, path);
  }
  const name = typeof path.at(-1) === 'number' ? `each item of ${subject(path)}` : subject(path);
  if (issue.input === undefined) return new KeyError(path, `${name} is missing. It must be ${issue.message}.`);
  return new KeyError(
    path,
    `${name} must be ${issue.message}, not ${issue.input === null ? 'empty' : quote(issue.input)}.`,
  );
}

function isOtherType(issue: z.core.$ZodIssue): boolean {
  return issue.code === 'invalid_type' || issue.code === 'invalid_value' || issue.code === 'invalid_union';
}
