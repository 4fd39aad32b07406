import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../orchestrator/errors.js';
import { claimDirectory } from '../orchestrator/results/folder.js';
import { claimTables, coverageTable } from '../orchestrator/study/claim-tables.js';
import { PAPER, readStudy, writeStudyTables } from '../orchestrator/study/study-folder.js';
import type { StudyResult, Table } from '../orchestrator/study/study-result.js';
import { describeProvenance, provenancesOf, provenanceWarnings } from '../orchestrator/sweep/provenance.js';
import { resolutionNote } from '../orchestrator/sweep/resolution.js';
import { RUNS_ARCHIVE, writeRunsArchive } from '../orchestrator/sweep/runs-archive.js';
import { hasFailed } from '../orchestrator/sweep/summary.js';
import { readMergedManifest, readSweep } from '../orchestrator/sweep/sweep-folder.js';
import type { SweepResult } from '../orchestrator/sweep/sweep-result.js';
import { writeSweepTables } from '../orchestrator/sweep/sweep-tables.js';
import { writeWhole } from '../orchestrator/sweep/whole-files.js';
import { environmentTable } from '../report/environment.js';
import { namesOf } from '../report/names.js';
import { withSchemeNames } from '../report/sweep/scheme-names.js';
import { escapeMarkdown, markdownCode, markdownParagraph, toMarkdown } from '../report/tables/markdown.js';
import { writeReport } from '../report/write-report.js';
import { printable } from '../topologies/file-error.js';
import { headlineTable, tally } from './sweep-summary.js';

/** Writes the tables, the figures and a README that says how they were made. Returns the folder. */
export async function exportSweep(directories: string[], out?: string, withRuns = false): Promise<string> {
  const sweep = await readSweep(directories);
  if (sweep.runs.length === 0)
    throw new InputError(`${directories[0]}: holds no finished run. Run or resume the sweep first.`);
  const study = await readStudy(sweep);
  const directory = claimDirectory(
    out ?? join('results', 'reference', sweep.name.replace(/[^\w-]+/g, '-')),
    sweep.name,
  );
  // The page and the test results point at the runs' folders, which stay behind.
  rmSync(await writeReport(directories, directory));
  await writeSweepTables(sweep, directory);
  rmSync(join(directory, 'junit.xml'));
  if (study) await writeStudyTables(study, directory);
  if (withRuns) await writeRunsArchive(sweep, directory, [PAPER]);
  const figures = existsSync(join(directory, 'figures')) ? readdirSync(join(directory, 'figures')) : [];
  writeWhole(join(directory, 'README.md'), readme(sweep, study, figures, withRuns));
  for (const warning of provenanceWarnings(provenancesOf(sweep.runs))) console.error(`warning: ${printable(warning)}`);
  return directory;
}

function readme(sweep: SweepResult, study: StudyResult | null, figures: readonly string[], withRuns: boolean): string {
  const { commands } = readMergedManifest(sweep.directories);
  const days = sweep.runs.map(({ result }) => result.startedAt.slice(0, 10)).sort();
  const pictures = study
    ? study.figures.map(({ id, title }) => ({ file: `${id}.svg`, title })).filter(({ file }) => figures.includes(file))
    : figures.filter((file) => file.endsWith('.svg')).map((file) => ({ file, title: file }));
  const failures = sweep.runs
    .filter(hasFailed)
    .map(({ id, result }) => [id, namesOf(result).in(result.reason ?? result.status)]);
  const sections = [
    `# ${escapeMarkdown(study?.title ?? sweep.name)}`,
    markdownParagraph(study?.citation ?? sweep.description ?? ''),
    `${tally(sweep)} Made on ${[...new Set([days[0], days.at(-1)])].join(' to ')} by:`,
    markdownCode(
      'sh',
      commands.map((command) => `${command} --out DIR`),
    ),
    escapeMarkdown(`Runs: ${describeProvenance(provenancesOf(sweep.runs))}.`),
    study && list('How these runs were made', study.method),
    list('Before you quote these figures', provenanceWarnings(provenancesOf(sweep.runs))),
    '[runs.csv](runs.csv) has every run, and [summary.csv](summary.csv) the statistics of every case.',
    withRuns && `Unpack [${RUNS_ARCHIVE}](${RUNS_ARCHIVE}) into DIR to check these tables, or to add runs to them.`,
    ...(study ? studySections(study) : [toMarkdown(casesTable(sweep))]),
    failures.length > 0 && table('Failed runs', ['Run', 'Reason'], failures),
    ...pictures.map(({ file, title }) => `![${escapeMarkdown(title)}](figures/${file})`),
    toMarkdown(environmentTable(sweep.runs)),
  ];
  return `${sections.flatMap((section) => (section ? section.trim() : [])).join('\n\n')}\n`;
}

function casesTable(sweep: SweepResult): Table {
  const results = sweep.runs.map(({ result }) => result);
  return { ...headlineTable(withSchemeNames(sweep)), note: resolutionNote(results, 'outageMs') };
}

function studySections({ claims, coverage, tables, notes, leftOut }: StudyResult): string[] {
  return [
    ...claimTables(claims).map((one) => toMarkdown(one.table)),
    coverage.length > 0 ? toMarkdown(coverageTable(coverage)) : '',
    ...tables.map(toMarkdown),
    list('Notes', notes),
    list('Left out', leftOut),
  ];
}

function list(title: string, items: readonly string[]): string {
  return items.length > 0 ? `**${title}**\n\n${items.map((item) => `- ${markdownParagraph(item)}`).join('\n')}` : '';
}

function table(title: string, columns: string[], rows: Table['rows']): string {
  return toMarkdown({ id: title, title, note: null, columns, rows });
}
