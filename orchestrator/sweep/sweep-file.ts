import { z } from 'zod';
import { InputError } from '../errors.js';
import { scenarioDocument } from '../scenario/document/document.js';
import { findIgnoringCase, isMapping, pickName } from '../scenario/document/key-error.js';
import { type Settings, SPELLINGS, settingPath, startsWith } from '../scenario/document/settings.js';
import { parseShape, type Spelling } from '../scenario/document/shape.js';
import { valueAt } from '../scenario/document/yaml.js';
import { resolveScenario, type SourceDocument } from '../scenario/load.js';
import type { Scenario } from '../scenario/scenario.js';
import { scenarioSchema } from '../scenario/schema.js';
import { fingerprintOf } from './fingerprint.js';
import { type Combination, entryOf, expand, MAX_RUNS, type Setting, SWEEP_KEYS } from './matrix.js';
import { caseName } from './selector.js';
import type { CaseValues } from './sweep-result.js';

/** Fixed, so that shards on different machines agree without being told. */
const DEFAULT_SEED = 1;

const seedsKey = z.enum(['paired', 'independent'], {
  error: 'paired or independent. To list seeds, write matrix: {seed: [1, 2, 3]}',
});

export interface Case {
  readonly name: string;
  readonly values: CaseValues;
  /** With each number spelt the usual way, as in the names of its runs' folders. */
  readonly usualValues: CaseValues;
  /** What its runs' seeds are drawn from: its name, whichever way its numbers were typed. */
  readonly seedName: string;
  readonly scenario: Scenario;
  readonly repetitions: number;
  /** The matrix names this case's seed. Otherwise each run's is derived from the scenario's. */
  readonly seedIsFixed: boolean;
  /** It shares each repetition's seed with the other cases. */
  readonly isPaired: boolean;
  /** How its runs' folders begin, where a folder has named them otherwise than its place in the file would. */
  readonly stem?: string;
  /** The keys that the file or the command sets for this case, in lower case. The others have their defaults. */
  readonly writtenKeys: readonly string[];
}

/** A sweep file whose every case is a valid scenario. */
export interface Sweep {
  readonly name: string;
  readonly description: string | null;
  readonly file: string;
  readonly cases: readonly Case[];
  /** Changes with anything that changes a run, topology and scheme files included, but not with comments or layout. */
  readonly fingerprint: string;
}

export function resolveSweep(source: SourceDocument, overrides: Settings = {}): Sweep {
  const combinations = source.locating(() => {
    const known = [...SWEEP_KEYS, ...Object.keys(scenarioSchema.shape)];
    for (const key of Object.keys(source.value)) pickName(key, known, 'key', [key]);
    return expand(source.value, source);
  });
  const runs = combinations.reduce((sum, { repetitions }) => sum + repetitions, 0);
  if (runs > MAX_RUNS) {
    throw source.error(['repetitions'], `this makes ${runs} runs, and the limit is ${MAX_RUNS}. Split the sweep.`);
  }
  const seeds = source.locating(() => parseShape(seedsKey, entryOf(source.value, 'seeds') ?? 'independent', ['seeds']));
  const cases = combinations.map((one) => ({ ...resolveCase(source, one, overrides), isPaired: seeds === 'paired' }));
  const description = entryOf(source.value, 'description');
  return {
    name: cases[0]?.scenario.name ?? 'sweep',
    description: description == null ? null : String(description).trim(),
    file: source.file,
    cases,
    fingerprint: fingerprintOf(cases),
  };
}

function resolveCase(source: SourceDocument, combination: Combination, overrides: Settings): Omit<Case, 'isPaired'> {
  refuseReplacing(source, combination, overrides);
  const { values, usualValues, settings, repetitions } = combination;
  // Whole values go in before the keys inside them, whatever the matrix's order.
  const ordered = settings.toSorted((a, b) => a.key.split('.').length - b.key.split('.').length);
  const spellings = settings.map(({ key, from }): [string, Spelling] => [
    key,
    (path, value) => source.spellingOf([...from, ...path], value),
  ]);
  try {
    const scenario = resolveScenario(source, {
      ignore: SWEEP_KEYS,
      set: {
        ...(entryOf(source.value, 'seed') == null && { seed: DEFAULT_SEED }),
        ...Object.fromEntries(ordered.map(({ key, value }) => [key, value])),
        ...overrides,
        [SPELLINGS]: new Map([...spellings, ...(overrides[SPELLINGS] ?? [])]),
      },
      setFrom: (key) => (key in overrides ? undefined : settings.findLast((setting) => setting.key === key)?.from),
    });
    const document = scenarioDocument(scenario);
    const spelled = respell(values, document);
    const usual = respell(usualValues, document);
    const written = [...Object.keys({ ...source.value, ...overrides }), ...settings.map(({ key }) => key)];
    const writtenKeys = written.map((key) => key.toLowerCase());
    return {
      name: caseName(spelled),
      values: spelled,
      usualValues: usual,
      seedName: caseName(usual),
      scenario,
      repetitions,
      seedIsFixed: 'seed' in spelled,
      writtenKeys,
    };
  } catch (error) {
    if (!(error instanceof InputError) || settings.length === 0) throw error;
    throw new InputError(`${error.message}\nThis is in the case ${caseName(values)}.`);
  }
}

/** Whether setting `key` afterwards would replace all or some of what `setting` has set. */
function replaces(key: string, setting: Setting): boolean {
  const [path, earlier] = [settingPath(key), settingPath(setting.key)];
  if (startsWith(earlier, path)) return true;
  return startsWith(path, earlier) && valueAt(setting.value, path.slice(earlier.length)) !== undefined;
}

/** A case is named after its values, so nothing may replace them. */
function refuseReplacing(source: SourceDocument, { values, settings }: Combination, overrides: Settings): void {
  const varied = settings.filter(({ isVaried }) => isVaried);
  for (const key of Object.keys(overrides)) {
    const hit = findIgnoringCase(key, Object.keys(values)) ?? varied.find((setting) => replaces(key, setting))?.key;
    if (hit === undefined) continue;
    const what = findIgnoringCase(key, [hit]) ? 'this key' : `${hit}, which this would overwrite`;
    throw new InputError(`--set ${key}: the matrix of ${source.file} varies ${what}. Change it there.`);
  }
  for (const outer of varied.filter(({ key }) => Object.hasOwn(values, key))) {
    const inner = settings.find(({ key }) => key.length > outer.key.length && replaces(key, outer));
    if (!inner) continue;
    throw source.error(
      inner.from,
      `${inner.key} would overwrite what the matrix sets in ${outer.key}. Set it in one of them.`,
    );
  }
}

/** Keys and values in the scenario's own letter case, so that tables do not depend on how the file was typed. */
function respell(values: CaseValues, document: Record<string, unknown>): CaseValues {
  const entries = Object.entries(values).map(([key, text]) => {
    let value: unknown = document;
    const path = key.split('.').map((written) => {
      const name = (isMapping(value) && findIgnoringCase(written, Object.keys(value))) || written;
      value = typeof value === 'object' && value ? Reflect.get(value, name) : undefined;
      return name;
    });
    return [path.join('.'), (typeof value === 'string' && findIgnoringCase(text, [value])) || text];
  });
  return Object.fromEntries(entries);
}
