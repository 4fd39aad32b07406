import { FileError } from './file-error.js';

export const MAX_SWITCHES = 2_000;
export const MAX_LINKS = 20_000;
export const MAX_HOSTS = 10_000;
export const MAX_FILE_BYTES = 16 * 2 ** 20;
/** Words, cells, brackets or attributes in a file: what a reader's time and memory grow with. */
export const MAX_PARTS = 1_000_000;
/** Decoding one costs far more than reading a plain character. */
export const MAX_ESCAPES = 200_000;
export const MAX_NESTING = 100;

export function tooMany(source: string, what: string, limit: number, line?: number): FileError {
  const problem = `too many ${what}: the limit is ${limit.toLocaleString('en')}. Use a smaller topology`;
  return new FileError(source, problem, line);
}

export function checkSize(source: string, switches: number, links = 0, line?: number): void {
  if (switches > MAX_SWITCHES) throw tooMany(source, 'switches', MAX_SWITCHES, line);
  if (links > MAX_LINKS) throw tooMany(source, 'links', MAX_LINKS, line);
}

/** Stops a reader early. Edges may yet pair off into links, so twice as many pass here. */
export function checkDraftSize(source: string, nodes: number, edges: number, line?: number): void {
  checkSize(source, nodes, edges / 2, line);
}

/** Returns a function to call for each part read, which throws at the first one past the limit. */
export function partCounter(source: string, what: string, limit = MAX_PARTS): (line?: number) => void {
  let parts = 0;
  return (line) => {
    if (++parts > limit) throw tooMany(source, what, limit, line);
  };
}

export function checkNesting(source: string, depth: number, line?: number): void {
  if (depth <= MAX_NESTING) return;
  throw new FileError(source, `nested too deeply: the limit is ${MAX_NESTING} levels. Flatten the file`, line);
}
