import { FileError, lineFinder } from '../file-error.js';
import { partCounter } from '../limits.js';
import { CURLY_QUOTED } from './curly-quotes.js';

export interface Token {
  /** A `word` may be a keyword; `text` stood in quotes and `html` in angle brackets, and neither is one. */
  readonly kind: 'word' | 'text' | 'html' | 'mark' | 'end';
  readonly text: string;
  readonly line: number;
}

/** What a word processor makes of `--` and `->`. */
const TYPESET_EDGES = new Map(Object.entries({ '–': '--', '—': '--', '→': '->', '–>': '->', '—>': '->' }));
/** DOT takes any character beyond ASCII for a letter, but typeset quotes and dashes are not meant as such. */
const WORD = /[\w.\u0080-\u00aa\u00ac-\u2013\u2015-\u2017\u2019\u201f-\u2191\u2193-\uffff]+|-[\d.]+/;
const TOKEN = new RegExp(`(//.*|#.*)|--|->|[–—]>|/\\*|(${CURLY_QUOTED.source})|(${WORD.source})|\\S`, 'g');

/** The tokens of Graphviz's DOT language, without its comments, and then `end` for ever. */
export function* dotTokens(source: string, file: string): Generator<Token, never> {
  const pattern = new RegExp(TOKEN);
  const lineAt = lineFinder(source);
  const count = partCounter(file, 'words');
  for (let match = pattern.exec(source); match; match = pattern.exec(source)) {
    const [text, comment, curly, word] = match;
    const line = lineAt(match.index);
    count(line);
    const kind = ENCLOSURES.get(text);
    const edge = TYPESET_EDGES.get(text.trim());
    if (kind) {
      const start = pattern.lastIndex;
      const end = closingOf(text, source, start);
      if (end < 0) throw new FileError(file, `this ${text} is never closed. Close it, or copy the file again`, line);
      pattern.lastIndex = end + text.length;
      const inner = source.slice(start, end);
      if (kind !== 'comment') yield { kind, text: inner.replaceAll('\\"', '"').replaceAll('\\\n', ''), line };
    } else if (curly) yield { kind: 'text', text: curly.slice(1, -1), line };
    else if (edge) yield { kind: 'mark', text: edge, line };
    else if (!comment && word?.trim() !== '') yield { kind: word ? 'word' : 'mark', text: text.trim(), line };
  }
  for (;;) yield { kind: 'end', text: 'the end of the file', line: lineAt(source.trimEnd().length) };
}

const ENCLOSURES = new Map<string, 'text' | 'html' | 'comment'>([
  ['"', 'text'],
  ['<', 'html'],
  ['/*', 'comment'],
]);

function closingOf(opening: string, source: string, start: number): number {
  if (opening === '/*') return source.indexOf('*/', start);
  for (let at = start, depth = 0; at < source.length; at++) {
    const character = source[at];
    if (opening === '"') {
      if (character === '"') return at;
      if (character === '\\') at++;
    } else if (character === '<') depth++;
    else if (character === '>' && depth-- === 0) return at;
  }
  return -1;
}
