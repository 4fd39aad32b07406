import yaml from 'js-yaml';
import { InputError } from '../../errors.js';
import { MAX_NESTING, MAX_VALUES } from '../limits.js';
import { findIgnoringCase, isMapping, type KeyPath } from './key-error.js';

const MERGE = {
  implicit: [new yaml.Type('tag:yaml.org,2002:merge', { kind: 'scalar', resolve: (text) => text === '<<' })],
};
/** Without timestamps and binary values, so that `2024-01-01` stays the text it looks like. */
const SCHEMA = yaml.CORE_SCHEMA.extend(MERGE);
const ALL_TEXT = yaml.FAILSAFE_SCHEMA.extend(MERGE);

interface SyntaxNode {
  readonly line: number;
  readonly children: SyntaxNode[];
  value?: unknown;
}

export interface ParsedYaml {
  readonly value: unknown;
  /** The line of the value at `path`, or of as much of the path as the text has. */
  lineOf(path: KeyPath): number;
  /** How the number at `path` was typed. One that the text does not have there is spelt the usual way. */
  spellingOf(path: KeyPath, value: number): string;
  /** How the last key of `path` was typed. YAML turns the key `1.10` into `1.1` too. */
  keySpellingOf(path: KeyPath): string;
}

/** `place` words the start of an error message, given the line. */
export function parseYaml(text: string, place: (line: number) => string): ParsedYaml {
  const root: SyntaxNode = { line: 1, children: [] };
  const open = [root];
  const listener = (event: 'open' | 'close', state: yaml.State) => {
    if (event === 'open') {
      const node = { line: state.line + 1, children: [] };
      open.at(-1)?.children.push(node);
      open.push(node);
    } else {
      const node = open.pop();
      if (node) node.value = state.result;
    }
  };
  try {
    root.value = yaml.load(text, { schema: SCHEMA, listener });
  } catch (error) {
    if (!(error instanceof yaml.YAMLException)) throw error;
    const line = error.mark ? error.mark.line + 1 : 1;
    const excerpt = error.mark?.snippet ? `\n\n${error.mark.snippet}` : '';
    throw new InputError(`${place(line)}: not valid YAML: ${error.reason}. ${mendFor(error.reason, text)}${excerpt}`);
  }
  if (exceedsLimits(root.value)) {
    throw new InputError(
      `${place(1)}: with its aliases expanded this is past the limit of ${MAX_VALUES} values, nested ${MAX_NESTING} deep. ` +
        'Look for an alias that repeats other aliases, or refers to itself.',
    );
  }
  let typed: unknown;
  const spellingOf = (path: KeyPath, value: number) => {
    if (valueAt(root.value, path) !== value) return String(value);
    typed ??= asText(text);
    const spelling = valueAt(typed, path);
    return typeof spelling === 'string' ? spelling : String(value);
  };
  const keySpellingOf = (path: KeyPath) => {
    const key = String(path.at(-1));
    if (Number.isNaN(Number(key))) return key;
    typed ??= asText(text);
    const parent = valueAt(typed, path.slice(0, -1));
    return isMapping(parent) ? keyIn(parent, key) : key;
  };
  return { value: root.value, lineOf: (path) => lineOf(root, path), spellingOf, keySpellingOf };
}

function asText(text: string): unknown {
  try {
    return yaml.load(text, { schema: ALL_TEXT });
  } catch {
    // Only an explicit tag such as !!int fails here, and it asks for a number.
    return {};
  }
}

function keyIn(mapping: Record<string, unknown>, key: string): string {
  const keys = Object.keys(mapping);
  return findIgnoringCase(key, keys) ?? keys.find((each) => String(Number(each)) === key) ?? key;
}

export function valueAt(root: unknown, path: KeyPath): unknown {
  return path.reduce<unknown>((value, key) => {
    if (Array.isArray(value)) return value[Number(key)];
    return isMapping(value) ? value[keyIn(value, String(key))] : undefined;
  }, root);
}

function mendFor(reason: string, text: string): string {
  if (/^\s*```/m.test(text)) return 'Remove the ``` lines that were pasted with it.';
  if (/(^ *|[:-])\u00a0/m.test(text)) return 'Retype the spaces: some are no-break spaces, as pasted from a web page.';
  if (reason.includes('tab characters')) return 'Indent with spaces.';
  if (reason.includes('duplicated')) return 'Keep one of the two.';
  if (reason.includes('single document')) return 'Keep one scenario in a file, without a second "---".';
  if (reason.includes('flow collection')) return 'Look for a missing comma, "]" or "}" on this line or above it.';
  if (reason.includes('quoted scalar')) return 'Close the quotation mark.';
  if (/null byte|non-printable/.test(reason)) return 'Save the file as plain text.';
  return 'Check the indentation, put a space after each colon, and quote text that holds a colon.';
}

function exceedsLimits(root: unknown): boolean {
  let values = 0;
  const exceeds = (value: unknown, depth: number): boolean => {
    if (++values > MAX_VALUES || depth > MAX_NESTING) return true;
    return typeof value === 'object' && value !== null && Object.values(value).some((item) => exceeds(item, depth + 1));
  };
  return exceeds(root, 0);
}

function lineOf(root: SyntaxNode, path: KeyPath): number {
  let node = root;
  let line = root.line;
  for (const key of path) {
    // The parser reads a flow collection twice over: first as what might be a block mapping's key.
    while (node.children[0] && node.children[0].value === node.value) node = node.children[0];
    const entry = entryOf(node, key);
    if (!entry) break;
    [line, node] = entry;
  }
  return line;
}

function entryOf({ value, children }: SyntaxNode, key: string | number): [number, SyntaxNode] | undefined {
  if (Array.isArray(value)) {
    const item = children[Number(key)];
    return item && [item.line, item];
  }
  if (!isMapping(value)) return undefined;
  const written = Object.hasOwn(value, key)
    ? String(key)
    : Object.keys(value).find((name) => name.toLowerCase() === String(key).toLowerCase());
  for (let index = 0; index < children.length; index += 2) {
    const [name, item] = [children[index], children[index + 1]];
    if (name && String(name.value) === written) return [name.line, item ?? name];
  }
  return undefined;
}
