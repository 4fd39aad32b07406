import { InputError } from '../../errors.js';
import { findIgnoringCase, isMapping, KeyError, type KeyPath, quote } from './key-error.js';
import type { Spelling } from './shape.js';
import { parseYaml } from './yaml.js';

export const SPELLINGS = Symbol('spellings');

/** Values that replace a document's own, by dotted key. */
export type Settings = Readonly<Record<string, unknown>> & {
  /** By key: how the numbers within its value were typed. */
  readonly [SPELLINGS]?: ReadonlyMap<string, Spelling>;
};

/** Reads `KEY=VALUE` arguments, whose values are YAML. */
export function parseSettings(assignments: readonly string[]): Settings {
  const settings = new Map<string, unknown>();
  const spellings = new Map<string, Spelling>();
  for (const assignment of assignments) {
    const [, key, text = ''] = /^\s*([^=\s]+)\s*=(.*)$/s.exec(assignment) ?? [];
    if (!key) throw new InputError(`--set ${assignment}: expected KEY=VALUE, as in --set resilience.k=2.`);
    // A key that is set again takes effect after all that came between.
    settings.delete(key);
    const { value = null, spellingOf } = parseYaml(text, () => `--set ${key}`);
    spellings.set(key, spellingOf);
    settings.set(key, value);
  }
  return { ...Object.fromEntries(settings), [SPELLINGS]: spellings };
}

/** How a number was typed: in the last setting that holds it, or else in the document. */
export function spellingWith(settings: Settings, inDocument: Spelling): Spelling {
  return (path, value) => {
    const key = Object.keys(settings).findLast((each) => startsWith(path, settingPath(each)));
    if (key === undefined) return inDocument(path, value);
    return settings[SPELLINGS]?.get(key)?.(path.slice(settingPath(key).length), value) ?? String(value);
  };
}

/** Whether `path` is `outer`, or leads into it. */
export function startsWith(path: KeyPath, outer: KeyPath): boolean {
  return outer.every(
    (part, index) => index < path.length && findIgnoringCase(`${part}`, [`${path[index]}`]) !== undefined,
  );
}

export function settingPath(key: string): string[] {
  // A metric's path has dots of its own, as in `expect.fto.mean.max`. Only `fto.max` ends like a bound without being one.
  const [, metric, bound] = /^expect\.(fto\.m(?:in|ax)|.+?)(?:\.(min|max))?$/i.exec(key) ?? [];
  if (metric === undefined) return key.split('.');
  return bound === undefined ? ['expect', metric] : ['expect', metric, bound];
}

/** A copy of `parent` with the value at `path` replaced. Nothing is changed in place, since aliases share values. */
export function withSetting(parent: unknown, path: KeyPath, value: unknown, depth = 0): unknown {
  if (depth === path.length) return value;
  const key = String(path[depth]);
  const name = path.slice(0, depth).join('.');
  if (Array.isArray(parent)) {
    if (!/^\d+$/.test(key) || Number(key) > parent.length) {
      throw new KeyError(
        path,
        `${name} is a list of ${parent.length}, and has no item ${quote(key)}. Items count from 0.`,
      );
    }
    return parent.toSpliced(Number(key), 1, withSetting(parent[Number(key)], path, value, depth + 1));
  }
  if (parent == null) return withSetting(key === '0' ? [] : {}, path, value, depth);
  if (!isMapping(parent)) {
    throw new KeyError(path, `${name} is ${quote(parent)}, which has no keys. Set ${name} as a whole.`);
  }
  const written = findIgnoringCase(key, Object.keys(parent));
  const old = written === undefined ? undefined : parent[written];
  return { ...parent, [written ?? key]: withSetting(old, path, value, depth + 1) };
}
