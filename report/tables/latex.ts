import { printable } from '../markup.js';
import { cellText, columnKinds, type Table } from './table.js';

const ROWS_PER_PAGE = 40;

/** A booktabs table; one that outgrows a page is a longtable. */
export function toLatex(table: Table): string {
  const line = (cells: string[]) => `${cells.map(escapeLatex).join(' & ')} \\\\`;
  const caption = escapeLatex(table.note ? `${table.title}. ${table.note}` : table.title);
  const labelled = `\\caption{${caption}}\\label{tab:${table.id.replace(/[^a-z\d]+/gi, '-')}}`;
  const head = ['\\toprule', line(table.columns), '\\midrule'];
  const body = [...table.rows.map((row) => line(row.map(cellText))), '\\bottomrule'];
  const columns = columnTypes(table);
  const lines =
    table.rows.length > ROWS_PER_PAGE
      ? [
          '% Needs \\usepackage{booktabs,longtable}',
          `\\begin{longtable}{${columns}}`,
          ...indented([`${labelled} \\\\`, ...head, '\\endfirsthead', ...head, '\\endhead', ...body]),
          '\\end{longtable}',
        ]
      : [
          '% Needs \\usepackage{booktabs}',
          '\\begin{table}',
          ...indented([
            '\\centering\\small',
            labelled,
            `\\begin{tabular}{${columns}}`,
            ...indented([...head, ...body]),
            '\\end{tabular}',
          ]),
          '\\end{table}',
        ];
  return `${lines.join('\n')}\n`;
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

/** Columns of sentences wrap, and share the width that the others are likely to leave. */
function columnTypes(table: Table): string {
  const kinds = columnKinds(table);
  const width = 0.6 / kinds.filter((kind) => kind === 'prose').length;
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
