// Text as TeX sets it at 8 pt: its spelling, and how much room it takes.
import { printable } from '../markup.js';

/** Computer Modern's widths in points, rounded up. Times and most other text fonts are narrower. */
const WIDTHS: [points: number, characters: string][] = [
  [2.6, "!',.:;[]`|ilfj"],
  [3.1, ' -I'],
  [3.4, '()rst'],
  [4.3, 'cez?"$*/0123456789ago–²\\^~{}'],
  [4.8, 'JkqvxySbdhnpu'],
  [6.2, '_ZLFEPBCTw'],
  [7.1, 'RAHNUVXYDGKOQm#%&+=@<>±×≤≥≈−'],
];
const WIDEST = 8.8;
const WIDTH_OF = new Map(
  WIDTHS.flatMap(([points, characters]) => [...characters].map((one) => [one, points] as const)),
);
/** For kerning, and the wider space after a sentence. */
const ALLOWANCE = 1.03;

export function textWidth(text: string): number {
  let width = 0;
  for (const character of text) width += WIDTH_OF.get(character) ?? WIDEST;
  return width * ALLOWANCE;
}

export function wordsOf(text: string): string[] {
  return printable(text).trim().split(/\s+/);
}

/** A word as it is if it fits. Else in pieces that end at its punctuation, or failing that anywhere. */
function piecesOf(word: string, width: number): string[] {
  if (textWidth(word) <= width) return [word];
  return word.split(/(?<=[-/.,=_])/).flatMap((piece) => (textWidth(piece) <= width ? piece : [...piece]));
}

/** Fills each line in turn. TeX needs no more lines than that. */
export function linesOf(text: string, width: number): string[] {
  const lines: string[] = [];
  let [line, used] = ['', 0];
  for (const word of wordsOf(text)) {
    for (const [index, piece] of piecesOf(word, width).entries()) {
      const added = index === 0 && line ? ` ${piece}` : piece;
      if (line && used + textWidth(added) > width) {
        lines.push(line);
        [line, used] = [piece, textWidth(piece)];
      } else [line, used] = [line + added, used + textWidth(added)];
    }
  }
  return [...lines, line];
}

/** A superscript would be of 6 pt. */
const raised = (digit: number) => `\\raisebox{0.6ex}{\\fontsize{7}{7}\\selectfont ${digit}}`;

const SPELLINGS: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  // At the start of a row, these would be read as arguments of the `\\` before it.
  '[': '{[}',
  '*': '{*}',
  '–': '--',
  '−': '$-$',
  '±': '$\\pm$',
  '×': '$\\times$',
  '≤': '$\\le$',
  '≥': '$\\ge$',
  '≈': '$\\approx$',
  '→': '$\\to$',
  '\uFFFD': '?',
  // On a plain installation, LaTeX's own spellings of these are bitmaps, which publishers refuse.
  $: '$\\$$',
  '`': '\\`{}',
  '°': '\\r{}',
  '£': '$\\pounds$',
  '§': '$\\S$',
  '·': '$\\cdot$',
  '•': '$\\bullet$',
  '†': '$\\dagger$',
  '÷': '$\\div$',
  µ: '$\\mu$',
  μ: '$\\mu$',
  '¹': raised(1),
  '²': raised(2),
  '³': raised(3),
};

/** A word that is wider than `width` may be broken. */
export function escapeLatex(text: string, width = Number.POSITIVE_INFINITY): string {
  return wordsOf(text)
    .map((word) => piecesOf(word, width).map(spelled).join('\\allowbreak{}'))
    .join(' ');
}

function spelled(word: string): string {
  return word.replace(/./gu, (character, index: number) => {
    if (character === '-' && word[index + 1] === '-') return '-{}';
    return SPELLINGS[character] ?? ('&%#_{}'.includes(character) ? `\\${character}` : character);
  });
}
