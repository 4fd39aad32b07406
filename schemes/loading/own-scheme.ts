import { Plan } from '../plan.js';
import { defineScheme, type Scheme, type SchemeDefinition } from '../scheme.js';
import { SchemeSource } from './scheme-source.js';
import { definitionShape, misfit } from './shapes.js';

/** A user's scheme, bundled. */
export interface SchemeFile {
  /** Absolute. For a package, the file that it exports. */
  readonly path: string;
  /** The scheme's own name. */
  readonly name: string;
  /** SHA-256 of the file, followed by those that it imports and its agent's. */
  readonly digest: string;
  readonly code: string;
  readonly agentCode?: string;
  /** The agent comes from `defineAgent`, and is no plain program. */
  readonly definesAgent?: boolean;
}

export interface OwnScheme {
  /** Whatever its members throw comes out as a `SchemeError`. */
  readonly scheme: Scheme;
  readonly source: SchemeSource;
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** Only checks that cost nothing: they run inside the controller, whose time is measured. */
const RETURNS: Readonly<Record<string, readonly [string, (value: unknown) => boolean]>> = {
  plan: ['a Plan', (value) => value instanceof Plan],
  boot: ["a switch's factory state", (value) => isObject(value) && !(value instanceof Promise)],
  lead: ['an object of hooks, if only {}', (value) => isObject(value) && !(value instanceof Promise)],
  refuse: ['a sentence or undefined', (value) => value === undefined || typeof value === 'string'],
  refuseNetwork: ['a sentence or undefined', (value) => value === undefined || typeof value === 'string'],
  idleMs: ['a number of milliseconds', (value) => typeof value === 'number' && value >= 0 && value < Infinity],
  tableBounds: ['a Map', (value) => value instanceof Map],
  measure: [
    '{run: {...}, switches: new Map()}',
    (value) => isObject(value) && isObject(Reflect.get(value, 'run')) && Reflect.get(value, 'switches') instanceof Map,
  ],
};

function guarded(scheme: Scheme, source: SchemeSource): Scheme {
  const members = Object.entries(RETURNS).flatMap(([member, [expected, fits]]) => {
    const method = Reflect.get(scheme, member);
    const call = (...args: unknown[]) => {
      try {
        const value = Reflect.apply(method, scheme, args);
        if (fits(value)) return value;
        throw source.fault(member, `${member} must return ${expected}${value instanceof Promise ? ', at once' : ''}.`);
      } catch (thrown) {
        throw source.blame(thrown, member);
      }
    };
    return method ? [[member, call]] : [];
  });
  return { ...scheme, ...Object.fromEntries(members) };
}

function evaluate(source: SchemeSource): Scheme {
  try {
    const definition = source.defaultExport();
    if (!isObject(definition))
      throw source.fault(undefined, 'no scheme here. Write: export default defineScheme({...})');
    const wrong = misfit(definitionShape, definition);
    if (wrong) throw source.fault(wrong.key, `this is not a scheme: ${wrong.text}. See docs/reference/scheme-api.md.`);
    return guarded(defineScheme(definition as SchemeDefinition), source);
  } catch (thrown) {
    throw source.blame(thrown);
  }
}

const loaded = new Map<string, OwnScheme>();

/** Runs a bundle, once in a process. */
export function ownScheme(code: string): OwnScheme {
  let own = loaded.get(code);
  if (!own) {
    const source = new SchemeSource(code);
    own = { scheme: evaluate(source), source };
    loaded.set(code, own);
  }
  return own;
}
