import { InputError } from '../errors.js';
import { scenarioDocument } from '../scenario/document/document.js';
import { findIgnoringCase, isMapping, pickName } from '../scenario/document/key-error.js';
import type { Settings } from '../scenario/document/settings.js';
import { resolveScenario, type SourceDocument } from '../scenario/load.js';
import type { Scenario } from '../scenario/scenario.js';
import { scenarioSchema } from '../scenario/schema.js';
import { fingerprintOf } from './fingerprint.js';
import { type Combination, entryOf, expand, MAX_RUNS, SWEEP_KEYS } from './matrix.js';
import { caseName } from './selector.js';
import type { CaseValues } from './sweep-result.js';

/** Fixed, so that shards on different machines agree without being told. */
const DEFAULT_SEED = 1;

export interface Case {
  readonly name: string;
  readonly values: CaseValues;
  readonly scenario: Scenario;
  readonly repetitions: number;
  /** The matrix names this case's seed. Otherwise each run's is derived from the scenario's. */
  readonly seedIsFixed: boolean;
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
    return expand(source.value);
  });
  const runs = combinations.reduce((sum, { repetitions }) => sum + repetitions, 0);
  if (runs > MAX_RUNS) {
    throw source.error(['repetitions'], `this makes ${runs} runs, and the limit is ${MAX_RUNS}. Split the sweep.`);
  }
  const cases = combinations.map((combination) => resolveCase(source, combination, overrides));
  const description = entryOf(source.value, 'description');
  return {
    name: cases[0]?.scenario.name ?? 'sweep',
    description: description == null ? null : String(description).trim(),
    file: source.file,
    cases,
    fingerprint: fingerprintOf(cases),
  };
}

function resolveCase(
  source: SourceDocument,
  { values, settings, repetitions }: Combination,
  overrides: Settings,
): Case {
  const varied = Object.keys(overrides).find((key) => findIgnoringCase(key, Object.keys(values)));
  if (varied) throw new InputError(`--set ${varied}: the matrix of ${source.file} varies this key. Change it there.`);
  // Whole values go in before the keys inside them, whatever the matrix's order.
  const ordered = settings.toSorted((a, b) => a.key.split('.').length - b.key.split('.').length);
  try {
    const scenario = resolveScenario(source, {
      ignore: SWEEP_KEYS,
      set: {
        ...(entryOf(source.value, 'seed') == null && { seed: DEFAULT_SEED }),
        ...Object.fromEntries(ordered.map(({ key, value }) => [key, value])),
        ...overrides,
      },
      setFrom: (key) => (key in overrides ? undefined : settings.findLast((setting) => setting.key === key)?.from),
    });
    const spelled = respell(values, scenarioDocument(scenario));
    const written = [...Object.keys({ ...source.value, ...overrides }), ...settings.map(({ key }) => key)];
    const writtenKeys = written.map((key) => key.toLowerCase());
    return {
      name: caseName(spelled),
      values: spelled,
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
