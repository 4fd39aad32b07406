import { claimsTable, coverageTable, qualifiersOf } from '../../orchestrator/study/claim-tables.js';
import type { Claim, Figure, StudyResult, Verdict } from '../../orchestrator/study/study-result.js';
import type { SweepResult } from '../../orchestrator/sweep/sweep-result.js';
import type { Exhibits } from '../exhibits.js';
import { type Markup, markup } from '../markup.js';
import { sentences } from '../metric-columns.js';
import { badge, callout, headlines, type Page, type Tone } from '../page.js';
import { hostBoundBadge, provenanceCallout } from '../provenance.js';
import { abbreviationsIn, counted } from '../quantities.js';
import { notesOf } from './run-list.js';
import { sampleNote } from './sweep-charts.js';
import { sweepExtent, sweepSections } from './sweep-page.js';

const TONES: Record<Verdict, Tone> = {
  holds: 'good',
  'does not hold': 'bad',
  inconclusive: 'doubtful',
  'not run': 'neutral',
};

export async function studyPage(study: StudyResult, sweep: SweepResult, exhibits: Exhibits): Promise<Page> {
  const claims = (verdict: Verdict) => String(study.claims.filter((claim) => claim.verdict === verdict).length);
  const built = study.claims.filter(({ verdict, byConstruction }) => verdict === 'holds' && byConstruction).length;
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
        {
          name: 'Claims that hold',
          value: claims('holds'),
          detail: `of ${study.claims.length}${built > 0 ? `, ${built} by construction` : ''}`,
        },
        { name: 'Claims that do not', value: claims('does not hold'), detail: null },
        { name: 'Inconclusive', value: claims('inconclusive'), detail: 'The runs do not decide them' },
        { name: 'Not run', value: claims('not run'), detail: null },
        { name: 'Runs passed', value: String(sweep.runs.length - failed), detail: `of ${sweepExtent(sweep)}` },
      ]),
      provenanceCallout(sweep.runs),
      callout('neutral', 'Left out of these runs', study.leftOut),
    ],
    sections: [
      { title: 'Claims', content: [study.claims.length > 0 && judgedClaims(study.claims, exhibits)] },
      { title: 'Figures', content: [await exhibits.charts(study.figures.map(withSampleNote))] },
      { title: 'Beside the paper', content: [...coverage, ...study.tables].map((table) => exhibits.table(table)) },
      {
        title: 'Notes',
        content: [
          callout('neutral', 'Where the set-up departs from the paper’s', study.notes),
          callout('neutral', 'From the runs', notesOf(sweep.runs)),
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

function judgedClaims(claims: readonly Claim[], exhibits: Exhibits): Markup {
  return exhibits.table(claimsTable(claims), (cell, column, row) => {
    const claim = claims[row];
    if (column === 'Claim') return markup`<b>${cell}</b>`;
    if (column !== 'Verdict' || !claim) return null;
    return [
      badge(TONES[claim.verdict], claim.verdict),
      qualifiersOf(claim).map((text) => markup`<br><small>${text}</small>`),
    ];
  });
}
