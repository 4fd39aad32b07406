import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../../protocols/group-by.js';
import { toCsv } from '../results/csv.js';
import { listOf } from '../scenario/document/key-error.js';
import { parseShape } from '../scenario/document/shape.js';
import { valueAt } from '../scenario/document/yaml.js';
import { readDocument } from '../scenario/load.js';
import type { PlannedRun, SweepResult } from '../sweep/sweep-result.js';
import { writeJson, writeWhole } from '../sweep/whole-files.js';
import { evaluateClaim } from './claims.js';
import { currentRuns, isEvidence } from './evidence.js';
import { drawFigure, fillTable, tabulateFigure } from './figures.js';
import { describeMethod } from './method.js';
import { type Paper, paperSchema } from './paper-file.js';
import type { StudyResult } from './study-result.js';

/** With this copy of the paper's file, a folder can be reported on any machine. */
export const PAPER = 'paper.json';
const SHOWN_BY_ONE_RUN = 0.99;

export function writePaper(paper: Paper, directory: string): void {
  writeJson(join(directory, PAPER), paper);
}

/** Null for a plain sweep. */
export async function readStudy(sweep: SweepResult): Promise<StudyResult | null> {
  const file = sweep.directories.map((directory) => join(directory, PAPER)).find(existsSync);
  if (file === undefined) return null;
  const source = readDocument(file);
  const paper = source.locating(() => parseShape(paperSchema, source.value));
  return evaluateStudy(asStored(paper, source.value.claims), sweep);
}

/** A copy spells out every default. So one without `rarerThan` is of a study that asked for no number of runs. */
function asStored(paper: Paper, written: unknown): Paper {
  const claims = paper.claims.map((claim, index) => {
    const isOlder = claim.within && valueAt(written, [index, 'within', 'rarerThan']) === undefined;
    return claim.within && isOlder ? { ...claim, within: { ...claim.within, rarerThan: SHOWN_BY_ONE_RUN } } : claim;
  });
  return { ...paper, claims };
}

export function evaluateStudy(paper: Paper, sweep: SweepResult): StudyResult {
  const { name, isSequential = false } = sweep;
  const { runs, missing } = currentRuns(sweep, paper);
  const superseded = sweep.runs.length - runs.length;
  const claims = paper.claims.map((claim) => evaluateClaim(claim, paper, { runs, missing, isSequential }).claim);
  const trusted = runs.filter((run) => isEvidence(run, paper));
  const hostBound = runs.length - trusted.length;
  const figures = paper.figures.map((figure) => drawFigure(figure, trusted));
  const tolerancesOf = (id: string) =>
    paper.claims.flatMap(({ matches }, index) =>
      matches?.table === id ? { share: matches.tolerance, findings: claims[index]?.findings ?? [] } : [],
    );
  return {
    name,
    title: paper.title,
    citation: paper.citation ?? null,
    notes: paper.notes,
    method: describeMethod(runs, paper, isSequential),
    leftOut: [
      ...describeLeftOut(runs, missing),
      ...(hostBound > 0 ? [`${counted(hostBound, 'host-bound run')}, from every figure, table and verdict.`] : []),
      ...(superseded > 0
        ? [`${counted(superseded, 'run')} of cases that the study has since changed. They are marked as superseded.`]
        : []),
    ],
    coverage: paper.coverage.map((item) => ({ ...item, note: item.note ?? null })),
    figures,
    tables: [
      ...paper.tables.map((table) => fillTable(table, trusted, tolerancesOf(table.id))),
      ...figures.flatMap((figure, index) => {
        const form = paper.figures[index]?.table;
        return form && figure.series.length > 0 ? tabulateFigure(figure, form === 'intervals') : [];
      }),
    ],
    claims,
  };
}

/** Writes study.json and claims.csv. */
export async function writeStudyTables(study: StudyResult, directory: string): Promise<void> {
  writeJson(join(directory, 'study.json'), study);
  const rows = study.claims.map(({ findings, caveats, needs, ...claim }) => ({ ...claim, runsNeeded: needs?.runs }));
  const columns = ['id', 'statement', 'source', 'verdict', 'evidence', 'partial', 'byConstruction', 'cause', 'ours'];
  writeWhole(join(directory, 'claims.csv'), toCsv([...columns, 'runsNeeded'], rows));
}

function describeLeftOut(made: readonly PlannedRun[], missing: readonly PlannedRun[]): string[] {
  const begun = new Set(made.map((run) => run.case));
  const untouched = groupBy(
    missing.filter((run) => !begun.has(run.case)),
    ({ values }) => values.part ?? '',
  );
  const sentences = [...untouched].map(([part, lacking]) => {
    const present = made.filter(({ values }) => (values.part ?? '') === part);
    const cases = counted(new Set(lacking.map((run) => run.case)).size, 'case');
    const subject = part ? `part ${part}` : 'the study';
    if (present.length === 0) return `All of ${subject}: ${cases}.`;
    const absent = absentValues(present, lacking);
    return `${cases} of ${subject}${absent.length > 0 ? `, among them all with ${absent.join(' or ')}` : ''}.`;
  });
  const repeats = missing.filter((run) => begun.has(run.case)).length;
  return repeats > 0 ? [...sentences, `${counted(repeats, 'further repetition')} of the cases that ran.`] : sentences;
}

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;

function absentValues(present: readonly PlannedRun[], lacking: readonly PlannedRun[]): string[] {
  return [...new Set(lacking.flatMap(({ values }) => Object.keys(values)))].flatMap((key) => {
    const had = new Set(present.map(({ values }) => values[key]));
    const absent = [...new Set(lacking.flatMap(({ values }) => values[key] ?? []))].filter((value) => !had.has(value));
    return absent.length > 0 ? `${key} ${listOf(absent)}` : [];
  });
}
