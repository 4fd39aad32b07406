import { InputError } from '../errors.js';
import { parseYaml } from '../scenario/document/yaml.js';

const EXAMPLES: Readonly<Record<string, string>> = {
  'link-silent': 'link-silent from S2 to S3',
  'link-set': 'link-set S2 S3 loss 30%',
  'link-flap': 'link-flap S2 S3 period 200ms times 10',
};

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
  if (kind === 'run') return { on: first, command: words.slice(1) };
  if (kind.startsWith('link-') && words.length === 1) return first;
  if (kind === 'add-switch') return { name: first, links: words.slice(1) };
  if (kind === 'link-silent' && first?.toLowerCase() === 'from' && third?.toLowerCase() === 'to') {
    return settingsOf(words, kind);
  }
  if (kind === 'link-set' || kind === 'link-flap') {
    const length = /^\d+$/.test(third ?? '') ? 3 : 2;
    return { link: argumentOf('link-up', words.slice(0, length)), ...settingsOf(words.slice(length), kind) };
  }
  if (kind === 'add-link') return words;
  if (kind.startsWith('link-')) return words.length === 3 ? [first, second, numeric(third)] : words;
  if (kind === 'campaign' && words.length >= 2) {
    const faults = words.slice(third?.toLowerCase() === 'faults' ? 3 : 2).flatMap((word) => word.split(','));
    const isAll = faults.join().toLowerCase() === 'all';
    return { [String(first)]: numeric(second), ...(faults.length > 0 && { faults: isAll ? 'all' : faults }) };
  }
  return words.length > 1 ? words : (first ?? null);
}

/** Reads `loss 30% delay 2ms`, or `loss=30%`. */
function settingsOf(words: readonly string[], kind: string): Record<string, unknown> {
  const parts = words.flatMap((word) => /^([a-z]+)[=:](.*)$/i.exec(word)?.slice(1).filter(Boolean) ?? word);
  const settings = new Map<string, unknown>();
  for (let index = 0; index < parts.length; index += 2) {
    const [key = '', value] = parts.slice(index, index + 2);
    if (value === undefined || settings.has(key)) {
      throw new InputError(`${kind} takes each setting once, with its value, as in: ${EXAMPLES[kind]}`);
    }
    settings.set(key, /^(times|cable)$/i.test(key) ? numeric(value) : value);
  }
  return Object.fromEntries(settings);
}

function numeric(word = ''): number | string {
  return /^\d+$/.test(word) ? Number(word) : word;
}
