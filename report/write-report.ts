import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError } from '../orchestrator/errors.js';
import { claimDirectory, readResult } from '../orchestrator/results/folder.js';
import { readStudy, writeStudyTables } from '../orchestrator/study/study-folder.js';
import { isSweepFolder, readSweep } from '../orchestrator/sweep/sweep-folder.js';
import { writeSweepTables } from '../orchestrator/sweep/sweep-tables.js';
import { Exhibits } from './exhibits.js';
import { Layout } from './layout.js';
import { type Page, renderPage } from './page.js';
import { isFromEarlierReport, refuseToOverwrite, writeReportFolder } from './report-folder.js';
import { runPage } from './run/run-page.js';
import { runListPage } from './sweep/run-list.js';
import { studyWithSchemeNames, withSchemeNames } from './sweep/scheme-names.js';
import { studyPage } from './sweep/study-page.js';
import { sweepPage } from './sweep/sweep-page.js';

const PAGE = 'report.html';

interface Draft {
  page: Page;
  /** What a sweep or a study writes beside its report. These files carry no stamp. */
  data?: { names: string[]; write(directory: string): Promise<void> };
}

/**
 * Writes report.html, figures/ and tables/ for one run, several runs, or the shards of a sweep or a study, and returns
 * the page's path. Without `outDirectory`, one folder holds its own report, and several get a new one under `results/`.
 */
export async function writeReport(
  directories: readonly string[],
  outDirectory?: string,
  layoutFile?: string,
): Promise<string> {
  const sources = resultFolders(directories);
  const exhibits = new Exhibits(Layout.read(layoutFile));
  const { page, data } = await (sources.every(isSweepFolder) ? draftSweep : draftRuns)(sources, exhibits);
  exhibits.layout.refuseUnused();

  const out = outDirectory ?? (sources.length > 1 ? claimDirectory(undefined, 'report') : sources[0]);
  const isSource = existsSync(out) && sources.some((source) => realpathSync(source) === realpathSync(out));
  if (!isSource && holdsResult(out)) {
    throw new InputError(
      `${out}: holds a result other than the one that this report is about. Name another folder with --out.`,
    );
  }
  if (data && !isSource && !isFromEarlierReport(out, 'tables/summary.md')) refuseToOverwrite(out, data.names);
  writeReportFolder(out, new Map([...(await exhibits.files()), [PAGE, renderPage(page)]]));
  await data?.write(out);
  return resolve(out, PAGE);
}

async function draftSweep(sources: string[], exhibits: Exhibits): Promise<Draft> {
  const sweep = await readSweep(sources);
  const study = await readStudy(sweep);
  const shown = withSchemeNames(sweep);
  return {
    page: study
      ? await studyPage(studyWithSchemeNames(study, sweep), shown, exhibits)
      : await sweepPage(shown, exhibits),
    data: {
      names: ['runs.csv', 'summary.csv', 'junit.xml', ...(study ? ['study.json', 'claims.csv'] : [])],
      async write(directory) {
        await writeSweepTables(sweep, directory);
        if (study) await writeStudyTables(study, directory);
      },
    },
  };
}

async function draftRuns(sources: string[], exhibits: Exhibits): Promise<Draft> {
  const sweep = sources.find(isSweepFolder);
  if (sweep) {
    throw new InputError(
      `${sweep}: holds a sweep, and ${sources.find((source) => !isSweepFolder(source))} a single run. ` +
        'Report on them one at a time.',
    );
  }
  const shortName = (source: string) => basename(resolve(source));
  const distinct = new Set(sources.map(shortName)).size === sources.length;
  const runs = sources.map((source) => ({ id: distinct ? shortName(source) : source, result: readResult(source) }));
  const [only] = runs;
  return { page: await (only && runs.length === 1 ? runPage(only.result, exhibits) : runListPage(runs, exhibits)) };
}

function holdsResult(directory: string): boolean {
  return isSweepFolder(directory) || existsSync(join(directory, 'result.json'));
}

/** Each folder once, however often and by whichever path it was named. */
function resultFolders(directories: readonly string[]): [string, ...string[]] {
  const wanted = 'Name the folder of a run, a sweep or a study.';
  for (const directory of directories) {
    if (!existsSync(directory)) throw new InputError(`${directory}: no such folder. ${wanted}`);
    if (!statSync(directory).isDirectory()) throw new InputError(`${directory}: this is a file. ${wanted}`);
    if (holdsResult(directory)) continue;
    const inside = readdirSync(directory).find((name) => holdsResult(join(directory, name)));
    const hint = inside ? `Name a folder in it, such as ${join(directory, inside)}.` : wanted;
    throw new InputError(`${directory}: this folder holds no result. ${hint}`);
  }
  const [first, ...others] = new Map(directories.map((directory) => [realpathSync(directory), directory])).values();
  if (first === undefined) throw new InputError(`No folder was named. ${wanted}`);
  return [first, ...others];
}
