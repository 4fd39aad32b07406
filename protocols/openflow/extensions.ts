// Reads those of Open vSwitch's extension actions that ibctl can send, in the syntax of ovs-actions(7).
import { ipToNumber, macToNumber } from '../addresses.js';
import { isFieldName, parseSubfield, type Subfield } from './subfields.js';

/** One part of a learned rule: a field that it matches or sets, or its output port. */
export interface LearnedPart {
  readonly use: 'match' | 'load' | 'output';
  readonly from: Subfield | bigint;
  readonly to?: Subfield;
}

export type Extension =
  | { readonly name: 'controller'; readonly id: number; readonly maxLength?: number }
  | { readonly name: 'resubmit'; readonly port?: number; readonly table?: number }
  | { readonly name: 'load'; readonly value: bigint; readonly to: Subfield }
  | { readonly name: 'move'; readonly from: Subfield; readonly to: Subfield }
  | { readonly name: 'output'; readonly from: Subfield }
  | { readonly name: 'learn'; readonly settings: LearnSettings; readonly parts: readonly LearnedPart[] };

const LEARN_DEFAULTS = { table: 1, priority: 0x8000, cookie: 0, idle_timeout: 0, hard_timeout: 0 };
const LEARN_BITS: LearnSettings = { table: 8, priority: 16, cookie: 53, idle_timeout: 16, hard_timeout: 16 };
type LearnSettings = typeof LEARN_DEFAULTS;

/** Splits at the commas that are outside brackets. */
const items = (text: string): string[] => (text.match(/(?:[^,(]|\([^)]*\))+/g) ?? []).map((item) => item.trim());

function parseValue(text: string, bits: number): bigint {
  if (!/^(0x[\da-f]+|0|[1-9]\d*)$/i.test(text)) throw new Error(`"${text}" is not a number`);
  const value = BigInt(text);
  if (value >> BigInt(bits)) throw new Error(`${text} does not fit into ${bits} bits`);
  return value;
}

const number = (text: string | undefined, bits: number) => (text ? Number(parseValue(text, bits)) : undefined);

function sourceFor(text: string, to: Subfield): Subfield | bigint {
  if (!isFieldName(text)) return parseValue(text, to.bits);
  const from = parseSubfield(text);
  if (from.bits !== to.bits) throw new Error(`${text} has ${from.bits} bits, and its destination ${to.bits}`);
  return from;
}

function transfer(text: string): { from: Subfield | bigint; to: Subfield } {
  const [source = '', destination] = text.split('->');
  if (destination === undefined) throw new Error('it lacks "->" and a field');
  const to = parseSubfield(destination);
  return { from: sourceFor(source, to), to };
}

/** Only in a learned match does Open vSwitch read an address as one. It would load 10.0.0.1 as 10. */
function addressAsNumber(text: string): string {
  if (text.includes(':')) return String(macToNumber(text));
  return /^[\d.]+\.\d+$/.test(text) ? String(ipToNumber(text)) : text;
}

function parseLearn(text: string): Extension {
  const settings = { ...LEARN_DEFAULTS };
  const parts: LearnedPart[] = [];
  for (const item of items(text)) {
    const [name = '', value = name] = item.split('=');
    if (Object.hasOwn(settings, name)) {
      const setting = name as keyof LearnSettings;
      settings[setting] = Number(parseValue(value, LEARN_BITS[setting]));
    } else if (item.startsWith('load:')) parts.push({ use: 'load', ...transfer(item.slice('load:'.length)) });
    else if (item.startsWith('output:'))
      parts.push({ use: 'output', from: parseSubfield(item.slice('output:'.length)) });
    else {
      const to = parseSubfield(name);
      parts.push({ use: 'match', from: sourceFor(addressAsNumber(value), to), to });
    }
  }
  return { name: 'learn', settings, parts };
}

function parseOne(text: string): Extension {
  const [, name, bracketed, plain] = /^(\w+)(?:\((.*)\)|:(.*))$/.exec(text) ?? [];
  const rest = bracketed ?? plain ?? '';
  if (name === 'learn') return parseLearn(rest);
  if (name === 'output') return { name, from: parseSubfield(rest) };
  const [, maxLength, id] = /^(?:max_len=(\w+),)?id=(\w+)$/.exec(rest) ?? [];
  if (name === 'controller' && id) return { name, id: number(id, 16) ?? 0, maxLength: number(maxLength, 16) };
  if (name === 'resubmit') {
    const [port, table, ...others] = rest.split(',').map((each) => each.trim());
    if (others.length > 0 || !(port || table)) throw new Error('it takes a port, a table or both');
    return { name, port: number(port, 16), table: number(table, 8) };
  }
  if (name === 'load' || name === 'move') {
    const { from, to } = transfer(rest);
    if (typeof from === 'bigint' && name === 'load') return { name, value: from, to };
    if (typeof from !== 'bigint' && name === 'move') return { name, from, to };
    throw new Error('load takes a value, and move a field');
  }
  throw new Error('outside boot rules, use learn, load, move, output:FIELD, resubmit or controller(id=N)');
}

const parsed = new Map<string, readonly Extension[]>();

/** The text may hold several actions. Throws with the reason why it cannot be sent. */
export function parseExtensions(text: string): readonly Extension[] {
  try {
    const extensions = parsed.get(text) ?? items(text).map(parseOne);
    parsed.set(text, extensions);
    return extensions;
  } catch (cause) {
    throw new Error(`cannot send the action "${text}": ${(cause as Error).message}`, { cause });
  }
}
