import { InputError } from '../errors.js';
import { parseYaml } from '../scenario/yaml.js';

/** Turns `link-down S2 S3`, `add-switch S17 S3 S12` or a YAML snippet into the event that a scenario file would hold. */
export function eventFromWords(words: readonly string[]): unknown {
  const line = words.join(' ').trim();
  if (/^(?:[{[]|- |[\w-]+\s*:)/.test(line)) {
    const { value } = parseYaml(line, () => 'the event');
    // An event that was copied from a file comes with its dash.
    return Array.isArray(value) && value.length === 1 ? value[0] : value;
  }
  const [kind = '', ...rest] = words.length === 1 ? line.split(/\s+/) : words;
  return { [kind]: argumentOf(kind.toLowerCase(), rest) };
}

function argumentOf(kind: string, words: readonly string[]): unknown {
  const [first, second, third] = words;
  if (kind === 'together') {
    throw new InputError(`write together as YAML, as in: 'together: [link-down: [S1, S2], switch-down: S4]'`);
  }
  if (kind === 'add-switch') return { name: first, links: words.slice(1) };
  if (kind.startsWith('link-')) return words.length === 3 ? [first, second, numeric(third)] : words;
  if (kind === 'campaign' && words.length === 2) return { [String(first)]: numeric(second) };
  return words.length > 1 ? words : (first ?? null);
}

function numeric(word = ''): number | string {
  return /^\d+$/.test(word) ? Number(word) : word;
}
