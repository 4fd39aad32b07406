import { z } from 'zod';
import { findIgnoringCase, isMapping, KeyError, type KeyPath, quote } from '../scenario/document/key-error.js';
import { parseShape } from '../scenario/document/shape.js';
import type { SourceDocument } from '../scenario/document/source-document.js';
import { checkSelector, label, type Selector, selectorSchema, selects } from './selector.js';
import type { CaseValues } from './sweep-result.js';

export const MAX_RUNS = 10_000;
/** Columns of runs.csv and summary.csv. */
const RESERVED = ['run', 'case', 'part', 'repetition', 'status', 'reason', 'runs', 'failed', 'metric', 'n', 'mean'];

export interface Setting {
  readonly key: string;
  readonly value: unknown;
  /** Where the sweep file has it. */
  readonly from: KeyPath;
  /** It is one of an axis's choices, and not the same for a whole part. */
  readonly isVaried?: boolean;
}

/** One value of an axis or, with one from each axis, a whole case. */
interface Choice {
  /** As typed. */
  readonly values: CaseValues;
  /** With each number spelt the usual way: `1.1` for `1.10`. */
  readonly usualValues: CaseValues;
  readonly settings: readonly Setting[];
}

export interface Combination extends Choice {
  readonly repetitions: number;
}

const matrixKeys = z.object({
  repetitions: z.int().min(1).max(MAX_RUNS).nullish(),
  matrix: z
    .record(z.string(), z.unknown(), { error: 'keys with lists of values, such as {scheme: [hhc, hsw]}' })
    .nullish(),
  exclude: z.array(selectorSchema, { error: 'a list, such as [{scheme: hsw, controllers: 3}]' }).nullish(),
});
const partsKey = z.record(z.string(), z.record(z.string(), z.unknown()));

export const SWEEP_KEYS = [...Object.keys(matrixKeys.shape), 'parts', 'seeds'];

type Typed = Pick<SourceDocument, 'spellingOf' | 'keySpellingOf'>;

const USUAL_SPELLING: Typed = { spellingOf: (_, value) => String(value), keySpellingOf: (path) => String(path.at(-1)) };

/** The value at `path` with its numbers as text, where `keeps` that. */
function asTyped(value: unknown, path: KeyPath, typed: Typed, keeps = (_text: string) => true): unknown {
  if (typeof value === 'number') return [typed.spellingOf(path, value)].find(keeps) ?? value;
  if (Array.isArray(value)) return value.map((item, index) => asTyped(item, [...path, index], typed, keeps));
  if (!isMapping(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, asTyped(item, [...path, key], typed, keeps)]),
  );
}

/** The choice that makes these settings, with a column for each of those that are `shown`. */
function choiceOf(settings: readonly Setting[], typed: Typed, shown = settings): Choice {
  return {
    values: Object.fromEntries(shown.map(({ key, value, from }) => [key, label(asTyped(value, from, typed))])),
    usualValues: Object.fromEntries(shown.map(({ key, value }) => [key, label(value)])),
    settings: settings.map((setting) => ({ ...setting, isVaried: true })),
  };
}

/** The choice under the name of its part or variant, which is the last key of `path`. */
function named(column: string, path: KeyPath, choice: Choice, typed: Typed): Choice {
  return {
    values: { [column]: typed.keySpellingOf(path), ...choice.values },
    usualValues: { [column]: String(path.at(-1)), ...choice.usualValues },
    settings: choice.settings,
  };
}

/** Every case of a sweep file, in the file's order, before any is checked as a scenario. */
export function expand(document: Readonly<Record<string, unknown>>, typed = USUAL_SPELLING): Combination[] {
  const whole = readSection(document, [], typed);
  const written = entryOf(document, 'parts');
  const parts = written == null ? [] : Object.entries(parseShape(partsKey, written, ['parts']));
  const combinations =
    parts.length === 0
      ? cross([...whole.axes.values()], []).map((choice) => ({ ...choice, repetitions: whole.repetitions ?? 1 }))
      : parts.flatMap(([name, part]) => expandPart(name, part, whole, typed));
  return without(combinations, whole.exclude, [], typed);
}

export function entryOf(mapping: Readonly<Record<string, unknown>>, key: string): unknown {
  return mapping[findIgnoringCase(key, Object.keys(mapping)) ?? key];
}

function readSection(section: Readonly<Record<string, unknown>>, path: KeyPath, typed: Typed) {
  const own = Object.entries(section).filter(([key]) => findIgnoringCase(key, Object.keys(matrixKeys.shape)));
  const { repetitions, matrix, exclude } = parseShape(matrixKeys, Object.fromEntries(own), path);
  const axes = new Map<string, Choice[]>();
  for (const [key, values] of Object.entries(matrix ?? {})) {
    const at = [...path, 'matrix', key];
    if (axes.has(key.toLowerCase())) throw new KeyError(at, `${key} is given twice. Keep one of the two.`);
    axes.set(key.toLowerCase(), readAxis(key, values, at, typed));
  }
  return { repetitions, axes, exclude: exclude ?? [] };
}

function expandPart(
  name: string,
  part: Record<string, unknown>,
  whole: ReturnType<typeof readSection>,
  typed: Typed,
): Combination[] {
  const path = ['parts', name];
  const own = readSection(part, path, typed);
  const axes = new Map(whole.axes);
  const fixed: Setting[] = [];
  for (const [key, value] of Object.entries(part)) {
    if (findIgnoringCase(key, [...Object.keys(matrixKeys.shape), 'description'])) continue;
    const setting = { key, value, from: [...path, key] };
    if (axes.has(key.toLowerCase())) axes.set(key.toLowerCase(), [choiceOf([setting], typed)]);
    else fixed.push(setting);
  }
  const combinations = cross([...new Map([...axes, ...own.axes]).values()], path).map((choice) => ({
    ...named('part', path, choice, typed),
    settings: [...fixed, ...choice.settings],
    repetitions: own.repetitions ?? whole.repetitions ?? 1,
  }));
  return without(combinations, own.exclude, path, typed);
}

function readAxis(key: string, written: unknown, path: KeyPath, typed: Typed): Choice[] {
  if (findIgnoringCase(key, RESERVED))
    throw new KeyError(path, `${quote(key)} is a column of the tables. Choose another name.`);
  if (isMapping(written) && Object.keys(written).length > 0) {
    return Object.entries(written).map(([name, variant]) => readVariant(key, name, variant, [...path, name], typed));
  }
  if (!Array.isArray(written) || written.length === 0) {
    const example = typeof written === 'string' || typeof written === 'number' ? written : 'a, b';
    throw new KeyError(path, `${key} needs a list of one value or more, such as "${key}: [${example}]".`);
  }
  const seen = new Set<string>();
  return written.map((value, index) => {
    const choice = choiceOf([{ key, value, from: [...path, index] }], typed);
    const text = choice.values[key] ?? '';
    if (seen.has(text.toLowerCase())) {
      throw new KeyError([...path, index], `${key} lists ${quote(text)} twice. To run it again, raise "repetitions".`);
    }
    seen.add(text.toLowerCase());
    return choice;
  });
}

/** Settings that go together under one name. Those that fit in a cell get columns too, so that no table hides them. */
function readVariant(axis: string, name: string, variant: unknown, path: KeyPath, typed: Typed): Choice {
  if (variant != null && !isMapping(variant)) {
    throw new KeyError(
      path,
      `${quote(name)} must hold the scenario keys that it sets. To vary a key inside ${axis}, write "${axis}.${name}: [...]".`,
    );
  }
  const settings = Object.entries(variant ?? {}).map(([key, value]) => ({ key, value, from: [...path, key] }));
  const shown = settings.filter(({ key, value }) => typeof value !== 'object' && !findIgnoringCase(key, [axis]));
  return named(axis, path, choiceOf(settings, typed, shown), typed);
}

function cross(axes: readonly Choice[][], path: KeyPath): Choice[] {
  const size = axes.reduce((product, axis) => product * axis.length, 1);
  if (size > MAX_RUNS)
    throw new KeyError([...path, 'matrix'], `this makes ${size} cases, and the limit is ${MAX_RUNS}. Split the sweep.`);
  return axes.reduce<Choice[]>(
    (choices, axis) => choices.flatMap((choice) => axis.map((next) => join(choice, next))),
    [{ values: {}, usualValues: {}, settings: [] }],
  );
}

function join(first: Choice, second: Choice): Choice {
  const taken = first.settings.map(({ key }) => key);
  const clash = second.settings.find(({ key }) => findIgnoringCase(key, taken));
  if (clash) throw new KeyError(clash.from, `two keys of the matrix both set ${clash.key}. Set it in one of them.`);
  return {
    values: { ...first.values, ...second.values },
    usualValues: { ...first.usualValues, ...second.usualValues },
    settings: [...first.settings, ...second.settings],
  };
}

function without(all: Combination[], written: readonly Selector[], path: KeyPath, typed: Typed): Combination[] {
  const cases = all.map(({ values }) => values);
  // A number picks the value that is typed like it, and failing that any of its size.
  const texts = new Set(cases.flatMap(Object.values));
  const exclude = asTyped(written, [...path, 'exclude'], typed, (text) => texts.has(text)) as Selector[];
  for (const [index, selector] of exclude.entries()) checkSelector(selector, cases, [...path, 'exclude', index]);
  const kept = all.filter(({ values }) => !exclude.some((selector) => selects(selector, values)));
  if (kept.length === 0) throw new KeyError([...path, 'exclude'], 'this excludes every case. Exclude fewer.');
  return kept;
}
