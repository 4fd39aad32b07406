import { printable } from '../markup.js';
import { cellText, columnKinds, type Table } from './table.js';

/** A table in GitHub's Markdown, padded so that its source reads as a table too. */
export function toMarkdown(table: Table): string {
  const numeric = columnKinds(table).map((kind) => kind === 'number');
  const header = table.columns.map(escapeMarkdown);
  const body = table.rows.map((row) => row.map((cell) => escapeMarkdown(cellText(cell))));
  const widths = header.map(({ length }, column) =>
    Math.min(40, Math.max(3, length, ...body.map((row) => row[column]?.length ?? 0))),
  );
  const pad = (text: string, column: number) => text[numeric[column] ? 'padStart' : 'padEnd'](widths[column] ?? 0);
  const rule = widths.map((width, column) => '-'.repeat(width - 1) + (numeric[column] ? ':' : '-'));
  const lines = [header, rule, ...body].map((row) => `| ${row.map(pad).join(' | ')} |`);
  const note = table.note ? `\n${escapeMarkdown(table.note)}\n` : '';
  return `**${escapeMarkdown(table.title)}**\n\n${lines.join('\n')}\n${note}`;
}

export function escapeMarkdown(text: string): string {
  return printable(text)
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/[\\`*_[\]<>|&~$#]/g, '\\$&');
}

/** At the start of a line, more characters have a meaning: they begin a list or a rule. */
export function markdownParagraph(text: string): string {
  return escapeMarkdown(text)
    .replace(/^[-+=]/, '\\$&')
    .replace(/^(\d+)([.)])(?= |$)/, '$1\\$2');
}

export function markdownCode(language: string, lines: readonly string[]): string {
  const code = printable(lines.join('\n'));
  const fence = '`'.repeat(Math.max(2, ...(code.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence}${language}\n${code}\n${fence}`;
}
