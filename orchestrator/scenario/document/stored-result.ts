import { basename } from 'node:path';
import { InputError } from '../../errors.js';
import { RESULT_FORMAT } from '../../results/result.js';
import { isMapping, quote } from './key-error.js';

export const MAX_RESULT_BYTES = 256 * 1024 * 1024;

export function looksLikeResult(file: string, text: string): boolean {
  return /^\s*\{\s*"format"\s*:/.test(text) || (basename(file) === 'result.json' && !/"topology"|topology:/.test(text));
}

/** A result's text as far as its scenario. What follows can be far longer than any scenario may be. */
export function upToScenario(file: string, text: string): string {
  const damaged = (how: string) =>
    new InputError(`${file}: this result is damaged: ${how}. Restore it from a copy, or run its scenario file again.`);
  let result: unknown;
  try {
    result = JSON.parse(text);
  } catch {
    throw damaged(text.trim() === '' ? 'it is empty' : 'it is cut short, or no longer JSON');
  }
  if (!isMapping(result) || result.format === undefined) throw damaged('it has no "format"');
  checkFormat(file, result.format);
  const entries = Object.entries(result);
  const last = entries.findIndex(([key]) => key === 'scenario');
  if (last < 0 || !isMapping(result.scenario)) {
    throw new InputError(`${file}: this holds no scenario. Name a scenario file, or the result.json of a single run.`);
  }
  return JSON.stringify(Object.fromEntries(entries.slice(0, last + 1)), null, 2);
}

export function checkFormat(file: string, format: unknown): void {
  if (format === RESULT_FORMAT) return;
  throw new InputError(
    typeof format === 'number' && format > RESULT_FORMAT
      ? `${file}: this result has format ${format}, and this ibctl reads format ${RESULT_FORMAT}. To read it, upgrade ibctl.`
      : `${file}: this result is damaged: its format is ${quote(format)}, not ${RESULT_FORMAT}. Restore it from a copy.`,
  );
}
