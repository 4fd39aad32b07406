import { escapeLatex, linesOf } from './latex-text.js';
import { COLUMN_GAP, COLUMN_WIDTH, PAGE_WIDTH, type Panel, panelsOf, type SetColumn } from './panels.js';
import type { Table } from './table.js';

/** In points. Rows that wrap are set apart by a gap. */
const [LINE_HEIGHT, ROW_GAP] = [9.5, 2];
/** With its rules, a float of so many stays within an article's 550 pt. */
const LINES_PER_FLOAT = 52;
const LINES_PER_ROW = 24;
/** How much larger than the table's type a caption may be. */
const CAPTION_SCALE = 1.5;
/** LaTeX can hold only so many floats back. */
const FLOATS_AT_ONCE = 12;

/**
 * Booktabs tables at 8 pt, for a paper in one column or in two. Nothing is shrunk: a table that is too wide or too long
 * goes on in further floats. A longtable would not compile in two columns.
 */
export function toLatex(table: Table): string {
  const panels = panelsOf(table);
  const isWide = panels.some(({ width }) => width > COLUMN_WIDTH);
  const [float, room] = isWide ? ['table*', PAGE_WIDTH] : ['table', COLUMN_WIDTH];
  const captionLines = Math.ceil(CAPTION_SCALE * linesOf(`Table 10: ${table.title}`, room / CAPTION_SCALE).length);
  const noteLines = table.note ? linesOf(table.note, room).length : 0;
  const parts = panels.flatMap((panel) => pagesOf(panel, LINES_PER_FLOAT - captionLines - noteLines));
  const label = `tab:${table.id.replace(/[^a-z\d]+/gi, '-')}`;
  const floats = parts.flatMap((part, index) => [
    ...(index > 0 && index % FLOATS_AT_ONCE === 0 ? ['\\clearpage'] : []),
    `\\begin{${float}}`,
    ...indented([
      '\\centering',
      index === 0
        ? `\\caption{${escapeLatex(table.title, room / CAPTION_SCALE)}}\\label{${label}}`
        : '{\\small\\tablename~\\thetable, continued\\par}',
      `\\smallskip\\fontsize{8}{${LINE_HEIGHT}}\\selectfont\\setlength{\\tabcolsep}{${COLUMN_GAP / 2}pt}`,
      ...tabular(part),
      ...(index === 0 && table.note ? [`\\par\\smallskip ${escapeLatex(table.note, room)}\\par`] : []),
    ]),
    `\\end{${float}}`,
  ]);
  return `${['% Needs \\usepackage{booktabs}', ...floats].join('\n')}\n`;
}

function tabular({ columns, rows }: Panel): string[] {
  const wraps = hasWrapping(columns);
  // \raggedright gives `\\` another meaning.
  const line = (cells: string[]) => `${cells.join(' & ')} ${wraps ? '\\tabularnewline' : '\\\\'}`;
  const cell = ({ setting, width }: SetColumn, text = '') =>
    setting === 'wrapped' ? `\\raggedright ${escapeLatex(text, width)}` : escapeLatex(text);
  const body = rows.map((row, index) => {
    const gap = wraps && index > 0 ? `\\addlinespace[${ROW_GAP}pt] ` : '';
    return gap + line(columns.map((column, at) => cell(column, row[at])));
  });
  return [
    `\\begin{tabular}{@{}${columns.map(columnType).join('')}@{}}`,
    ...indented(['\\toprule', line(columns.map(heading)), '\\midrule', ...body, '\\bottomrule']),
    '\\end{tabular}',
  ];
}

const hasWrapping = (columns: readonly SetColumn[]) => columns.some(({ setting }) => setting === 'wrapped');

/** A wrapped column is a share of the line, and so grows where the page is wider. */
function columnType({ setting, width }: SetColumn): string {
  if (setting === 'wrapped') return `p{${(Math.floor((1000 * width) / PAGE_WIDTH) / 1000).toFixed(3)}\\linewidth}`;
  return setting === 'right' ? 'r' : 'l';
}

function heading({ heading: lines, setting }: SetColumn): string {
  const text = lines.map((line) => escapeLatex(line)).join('\\\\');
  return lines.length > 1 ? `\\begin{tabular}[b]{@{}${setting === 'right' ? 'r' : 'l'}@{}}${text}\\end{tabular}` : text;
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function pagesOf(panel: Panel, lines: number): Panel[] {
  const room = lines - Math.max(...panel.columns.map((column) => column.heading.length));
  const pages: string[][][] = [[]];
  let used = 0;
  for (const { cells, height } of panel.rows.flatMap((row) => shortRows(row, panel.columns))) {
    if (used > 0 && used + height > room) {
      pages.push([]);
      used = 0;
    }
    pages.at(-1)?.push(cells);
    used += height + (hasWrapping(panel.columns) ? ROW_GAP / LINE_HEIGHT : 0);
  }
  return pages.map((rows) => ({ ...panel, rows }));
}

/** A row cannot be broken across pages, so a very tall one becomes several. */
function shortRows(row: string[], columns: readonly SetColumn[]): { cells: string[]; height: number }[] {
  const lines = columns.map(({ setting, width }, at) =>
    setting === 'wrapped' ? linesOf(row[at] ?? '', width) : [row[at] ?? ''],
  );
  const height = Math.max(...lines.map(({ length }) => length));
  if (height <= LINES_PER_ROW) return [{ cells: row, height }];
  return Array.from({ length: Math.ceil(height / LINES_PER_ROW) }, (_, part) => ({
    cells: lines.map((own) => own.slice(part * LINES_PER_ROW, (part + 1) * LINES_PER_ROW).join(' ')),
    height: Math.min(LINES_PER_ROW, height - part * LINES_PER_ROW),
  }));
}
