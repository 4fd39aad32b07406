import { coverageTable } from '../../orchestrator/study/claim-tables.js';
import type { Figure, StudyResult, Table, Verdict } from '../../orchestrator/study/study-result.js';
import type { SweepResult } from '../../orchestrator/sweep/sweep-result.js';
import type { Exhibits } from '../exhibits.js';
import type { Markup } from '../markup.js';
import { sentences } from '../metric-columns.js';
import { badge, callout, type Headline, headlines, type Page } from '../page.js';
import { hostBoundBadge, provenanceCallout } from '../provenance.js';
import { abbreviationsIn, counted } from '../quantities.js';
import { claimAnchor, judgedClaims, linked } from './claims.js';
import { notesOf } from './run-list.js';
import { sampleNote } from './sweep-charts.js';
import { sweepExtent, sweepSections } from './sweep-page.js';

export async function studyPage(study: StudyResult, sweep: SweepResult, exhibits: Exhibits): Promise<Page> {
  const failed = sweep.runs.filter(({ result }) => result.status !== 'passed').length;
  const coverage = study.coverage.length > 0 ? [coverageTable(study.coverage)] : [];
  return {
    kind: 'Study',
    title: study.title,
    verdict: [
      failed > 0 && badge('bad', `${counted(failed, 'run')} failed`),
      hostBoundBadge(sweep.runs),
      study.leftOut.length > 0 && badge('neutral', 'partial'),
    ],
    subtitle: study.citation ?? study.name,
    lead: [
      headlines([
        ...verdictCounts(study),
        {
          name: 'Runs passed',
          value: String(sweep.runs.length - failed),
          detail: `of ${sweepExtent(sweep)}`,
          anchor: sweep.runs.length > 0 && 'table-runs',
        },
      ]),
      provenanceCallout(sweep.runs),
      callout('neutral', 'How these runs were made', study.method),
      callout('neutral', 'Left out of these runs', study.leftOut),
    ],
    sections: [
      { title: 'Claims', content: judgedClaims(study, exhibits) },
      { title: 'Figures', content: [await exhibits.charts(study.figures.map(withSampleNote))] },
      {
        title: 'Beside the paper',
        content: [...coverage, ...study.tables].map((table) => besidePaper(table, study, exhibits)),
      },
      {
        title: 'Notes',
        content: [
          callout(
            'neutral',
            'Where the set-up departs from the paper’s',
            study.notes.map((note) => linked(study, note)),
          ),
          callout('neutral', 'Notes from the runs', notesOf(sweep.runs)),
        ],
      },
      ...sweepSections(sweep, exhibits),
    ],
  };
}

function withSampleNote(figure: Figure): Figure {
  const paper = figure.series.some(({ source }) => source === 'paper') && 'Hollow marks are the paper’s values.';
  return {
    ...figure,
    note: sentences(figure.note, sampleNote(figure), paper, ...abbreviationsIn([figure.title, figure.y.title])),
  };
}

/** Of the paper's claims. Ours are counted apart, unless the study has no others. */
function verdictCounts({ claims }: StudyResult): Headline[] {
  const papers = claims.some(({ ours }) => !ours) ? claims.filter(({ ours }) => !ours) : claims;
  const count = (name: string, verdict: Verdict, remark: string | null = null): Headline => {
    const all = claims.filter((claim) => claim.verdict === verdict);
    const counting = all.filter((claim) => papers.includes(claim));
    const [first, more] = [counting[0] ?? all[0], all.length - counting.length];
    return {
      name,
      value: String(counting.length),
      detail: [remark, more > 0 && `and ${more} of our own`].filter(Boolean).join(', ') || null,
      anchor: first && (verdict === 'does not hold' ? 'table-causes' : claimAnchor(first)),
    };
  };
  const built = papers.filter(({ verdict, byConstruction }) => verdict === 'holds' && byConstruction).length;
  return [
    count('Claims that hold', 'holds', `of ${papers.length}${built > 0 ? `, ${built} by construction` : ''}`),
    count('Claims that do not', 'does not hold'),
    count('Inconclusive', 'inconclusive', 'The runs do not decide them'),
    count('Not run', 'not run'),
    ...(claims.some(({ verdict }) => verdict === 'not testable') ? [count('Not testable', 'not testable')] : []),
  ];
}

function besidePaper(table: Table, study: StudyResult, exhibits: Exhibits): Markup {
  return exhibits.table(table, (cell, column) => {
    if (typeof cell !== 'string') return null;
    if (table.id === 'coverage') return linked(study, cell, column !== 'Here');
    const isMark = column.startsWith('Within ') && cell !== 'yes';
    return isMark ? badge(cell === 'no' ? 'bad' : 'doubtful', cell) : null;
  });
}
