import { stripVTControlCharacters } from 'node:util';

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 } as const;

/** Colours text for a terminal that wants it. */
export function paint(style: keyof typeof STYLES, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  return stream.isTTY && stream.hasColors() ? `\u001b[${STYLES[style]}m${text}\u001b[0m` : text;
}

export function formatMs(ms: number | null): string {
  if (ms === null) return '-';
  if (ms >= 999.5) return `${(ms / 1000).toFixed(2)} s`;
  return `${ms < 10 ? Number(ms.toFixed(1)) : Math.round(ms)} ms`;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** Lines up cells. `alignment` has a letter for each column, `l` or `r`. */
export function formatTable(rows: readonly (readonly string[])[], alignment: string): string {
  const widthOf = (cell = '') => stripVTControlCharacters(cell).length;
  const widths = [...alignment].map((_, column) => Math.max(...rows.map((row) => widthOf(row[column]))));
  const padded = (cell: string, column: number) => {
    const padding = ' '.repeat((widths[column] ?? 0) - widthOf(cell));
    return alignment[column] === 'r' ? padding + cell : cell + padding;
  };
  return rows.map((row) => `  ${row.map(padded).join('   ')}`.trimEnd()).join('\n');
}

export function heading(...titles: string[]): string[] {
  return titles.map((title) => paint('dim', title));
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, null, 2));
}

/** Quoted, if need be, so that a printed command can be pasted. */
export function shellWord(text: string): string {
  return /^[\w./:=@+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
