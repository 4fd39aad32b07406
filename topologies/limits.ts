import { FileError } from './file-error.js';

export const MAX_SWITCHES = 2_000;
export const MAX_LINKS = 20_000;
export const MAX_FILE_BYTES = 16 * 2 ** 20;

export function checkSize(source: string, switches: number, links = 0): void {
  const refuse = (what: string, limit: number) =>
    new FileError(source, `too many ${what}: the limit is ${limit.toLocaleString('en')}. Use a smaller topology`);
  if (switches > MAX_SWITCHES) throw refuse('switches', MAX_SWITCHES);
  if (links > MAX_LINKS) throw refuse('links', MAX_LINKS);
}
