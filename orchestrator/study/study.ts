import { existsSync } from 'node:fs';
import { groupBy } from '../../protocols/group-by.js';
import { InputError } from '../errors.js';
import { metricPaths } from '../results/metric-paths.js';
import { bundledFiles } from '../scenario/bundled.js';
import { findIgnoringCase, KeyError, type KeyPath, pickName, quote, suggest } from '../scenario/document/key-error.js';
import type { Settings } from '../scenario/document/settings.js';
import { parseShape } from '../scenario/document/shape.js';
import { isFile } from '../scenario/document/source-document.js';
import { MAX_SLOWDOWN } from '../scenario/limits.js';
import { readDocument, type SourceDocument } from '../scenario/load.js';
import { entryOf, expand } from '../sweep/matrix.js';
import { checkSelector } from '../sweep/selector.js';
import type { CaseValues } from '../sweep/sweep-result.js';
import { queriesOf } from './claims.js';
import { CHECKS, type Paper, paperSchema, type Query } from './paper-file.js';
import { fieldsOf, NETWORK_FIELDS, operands, refine } from './query.js';

/** Fields under these differ from one scheme or scenario to the next, so their names cannot be checked beforehand. */
const OPEN_SCOPES = /^(switch|step|scheme|events|peering|traffic|environment)\./;

/** A plain sweep file, and beside it what its paper published. */
export interface Study {
  readonly source: SourceDocument;
  readonly paper: Paper;
}

export function bundledStudies(): Map<string, string> {
  return new Map([...bundledFiles('studies')].filter(([name]) => !name.endsWith('.paper')));
}

/** Reads a sweep file and the `.paper.yaml` beside it or, failing that, the bundled study of that name. */
export function loadStudy(fileOrName: string): Study {
  const source = readDocument(isFile(fileOrName) ? fileOrName : findStudy(fileOrName));
  const paperFile = `${source.file.replace(/\.ya?ml$/i, '')}.paper.yaml`;
  if (!existsSync(paperFile)) {
    throw new InputError(
      `${source.file}: a study needs ${paperFile} beside it. Run a plain sweep with "ibctl sweep run".`,
    );
  }
  const cases = source.locating(() => expand(source.value)).map(({ values }) => values);
  const paperSource = readDocument(paperFile);
  return { source, paper: paperSource.locating(() => checkPaper(parseShape(paperSchema, paperSource.value), cases)) };
}

/** The setting that lets the lab compute as fast as the paper's machines did, if the paper's times are theirs. */
export function machineSettings({ cpus, price }: Paper, cores: number, onUml = false): Settings {
  if (onUml) return price ? { 'cpu.systemCall': price.systemCall } : {};
  return cpus === undefined ? {} : { slowdown: Math.min(MAX_SLOWDOWN, Math.ceil(cpus / cores)) };
}

/** What a study holds, for a list of studies. */
export function outline(file: string) {
  const { source, paper } = loadStudy(file);
  const written = Object(entryOf(source.value, 'parts'));
  const parts = [...groupBy(expand(source.value), ({ values }) => values.part ?? '')].map(([name, cases]) => ({
    name,
    description: String(entryOf(written[name] ?? source.value, 'description') ?? '').trim(),
    runs: cases.reduce((sum, { repetitions }) => sum + repetitions, 0),
  }));
  return { title: paper.title, file, parts };
}

function findStudy(text: string): string {
  const studies = bundledStudies();
  const name = text.replace(/\.ya?ml$/i, '');
  const file = studies.get(findIgnoringCase(name, studies.keys()) ?? '');
  if (!file) throw new InputError(`${text}: no such study or file. ${suggest(name, [...studies.keys()])}`);
  return file;
}

/** A slip in the paper's file would show only after all the runs, as an empty figure or an untested claim. */
function checkPaper(paper: Paper, cases: readonly CaseValues[]): Paper {
  const fields = [...new Set([...cases.flatMap(Object.keys), ...Object.keys(NETWORK_FIELDS), ...metricPaths()])];
  const check = (query: Query, by: readonly string[], path: KeyPath) => {
    if (query.over && query.minus) throw new KeyError(path, 'this has both "over" and "minus". Keep one of the two.');
    for (const { metric, where = {} } of operands(query)) {
      if (fieldsOf(metric).length === 0)
        throw new KeyError(path, 'this names no metric. Add one, such as "metric: gbctMs".');
      const unknown = [...fieldsOf(metric), ...by].find((field) => !OPEN_SCOPES.test(field) && !fields.includes(field));
      if (unknown !== undefined)
        throw new KeyError(path, `unknown field ${quote(unknown)}. ${suggest(unknown, fields)}`);
      checkSelector(where, cases, [...path, 'where']);
    }
  };
  for (const [index, selector] of paper.quick.only.entries()) checkSelector(selector, cases, ['quick', 'only', index]);
  for (const [index, selector] of paper.overloads.entries()) checkSelector(selector, cases, ['overloads', index]);
  for (const [index, figure] of paper.figures.entries()) {
    for (const [at, series] of figure.series.entries())
      check(refine(figure, series), [figure.x], ['figures', index, 'series', at]);
  }
  for (const [index, table] of paper.tables.entries()) {
    for (const [at, row] of table.rows.entries()) check(refine(table, row), [], ['tables', index, 'rows', at]);
  }
  for (const [index, claim] of paper.claims.entries()) {
    const [kind, second] = CHECKS.filter((name) => claim[name] !== undefined);
    if (claim.priced && !paper.price)
      throw new KeyError(['claims', index, 'priced'], 'this needs the paper\'s "price". Add that, or remove this.');
    if (!kind && claim.notTestable) continue;
    if (!kind || second) throw new KeyError(['claims', index], `a claim needs exactly one of ${CHECKS.join(', ')}.`);
    const path = ['claims', index, kind];
    const { less, within, trend, matches } = claim;
    if (matches)
      pickName(
        matches.table,
        paper.tables.map(({ id }) => id),
        'table',
        path,
      );
    if (within && (within.min ?? within.max) === undefined)
      throw new KeyError(path, 'within needs a min, a max or both.');
    const by = trend ? [trend.x, ...trend.by] : ((less ?? within)?.by ?? []);
    for (const query of queriesOf(claim, paper)) check(query, by, path);
  }
  for (const list of ['figures', 'tables', 'claims'] as const) {
    const ids = paper[list].map(({ id }) => id);
    const repeated = ids.findIndex((id, index) => ids.indexOf(id) < index);
    if (repeated >= 0) throw new KeyError([list, repeated, 'id'], `the id ${ids[repeated]} is taken. Choose another.`);
  }
  const exhibits = [...paper.figures, ...paper.tables].map(({ id }) => id);
  for (const [index, { ours, note }] of paper.coverage.entries()) {
    if (ours.length === 0 && !note)
      throw new KeyError(['coverage', index], 'this names nothing of ours. Add "ours", or a "note" that says why not.');
    for (const id of ours) pickName(id, exhibits, 'figure or table', ['coverage', index, 'ours']);
  }
  return paper;
}
