import { printable } from '../markup.js';
import { cellText, columnKinds, type Table } from './table.js';

const LINES_PER_PAGE = 40;
const CHARACTERS_PER_LINE = 45;

/** A booktabs table that shrinks if it is wider than the text; one that outgrows a page is a longtable. */
export function toLatex(table: Table): string {
  const line = (cells: string[]) => `${cells.join(' & ')} \\\\`;
  const caption = escapeLatex(table.note ? `${table.title}. ${table.note}` : table.title);
  const labelled = `\\caption{${caption}}\\label{tab:${table.id.replace(/[^a-z\d]+/gi, '-')}}`;
  const head = ['\\toprule', line(table.columns.map(heading)), '\\midrule'];
  const body = [...table.rows.map((row) => line(row.map(cellText).map(escapeLatex))), '\\bottomrule'];
  const columns = columnTypes(table);
  const lines =
    estimatedLines(table) > LINES_PER_PAGE
      ? [
          '% Needs \\usepackage{booktabs,longtable}',
          '{\\footnotesize\\setlength{\\tabcolsep}{3pt}',
          `\\begin{longtable}{${columns}}`,
          ...indented([`${labelled} \\\\`, ...head, '\\endfirsthead', ...head, '\\endhead', ...body]),
          '\\end{longtable}}',
        ]
      : [
          '% Needs \\usepackage{booktabs,graphicx}',
          '\\begin{table}',
          ...indented([
            '\\centering\\small',
            labelled,
            '\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%',
            `\\begin{tabular}{${columns}}`,
            ...indented([...head, ...body]),
            '\\end{tabular}}',
          ]),
          '\\end{table}',
        ];
  return `${lines.join('\n')}\n`;
}

function estimatedLines({ rows }: Table): number {
  const longest = rows.map((row) => Math.max(1, ...row.map((cell) => cellText(cell).length)));
  return longest.reduce((lines, length) => lines + Math.ceil(length / CHARACTERS_PER_LINE), 0);
}

/** A unit goes under its name, which keeps columns of numbers narrow. */
function heading(text: string): string {
  const [, name, unit] = text.match(/^(.+) (\(.+\))$/) ?? [];
  return name && unit ? `\\shortstack[r]{${escapeLatex(name)}\\\\${escapeLatex(unit)}}` : escapeLatex(text);
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

/** Columns of sentences wrap, and share the width that the others are likely to leave. */
function columnTypes(table: Table): string {
  const kinds = columnKinds(table);
  const width = 0.55 / kinds.filter((kind) => kind === 'prose').length;
  return kinds.map((kind) => ({ number: 'r', name: 'l', prose: `p{${width.toFixed(2)}\\linewidth}` })[kind]).join('');
}

const SPELLINGS: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '`': '\\textasciigrave{}',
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
};

function escapeLatex(text: string): string {
  return printable(text)
    .replace(/\s+/g, ' ')
    .replace(/./gu, (character, index: number, whole: string) => {
      if (character === '-' && whole[index + 1] === '-') return '-{}';
      return SPELLINGS[character] ?? ('&%$#_{}'.includes(character) ? `\\${character}` : character);
    });
}
