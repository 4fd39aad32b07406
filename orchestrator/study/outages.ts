import { resolutionNote } from '../sweep/resolution.js';
import { selects } from '../sweep/selector.js';
import type { SweepRun } from '../sweep/sweep-result.js';
import type { Query } from './paper-file.js';
import { fieldsOf, operands } from './query.js';

/** How finely the outages that these queries read were measured; a sentence for each kind. */
export function resolutionNotes(queries: readonly Query[], runs: readonly SweepRun[]): string[] {
  const plain = queries.flatMap(operands);
  return [...new Set(plain.flatMap(({ metric }) => fieldsOf(metric)))].flatMap((field) => {
    const readers = plain.filter(({ metric }) => fieldsOf(metric).includes(field));
    const read = runs.filter(({ values }) => readers.some(({ where = {} }) => selects(where, values)));
    const results = read.map(({ result }) => result);
    return (results.length > 0 && resolutionNote(results, field)) || [];
  });
}
