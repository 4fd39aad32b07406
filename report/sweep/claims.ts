import { claimTables, qualifiersOf } from '../../orchestrator/study/claim-tables.js';
import { findingGroups } from '../../orchestrator/study/finding.js';
import type { Claim, StudyResult, Verdict } from '../../orchestrator/study/study-result.js';
import type { Exhibits } from '../exhibits.js';
import { type Content, type Markup, markup } from '../markup.js';
import { badge, type Tone } from '../page.js';

const TONES: Record<Verdict, Tone> = {
  holds: 'good',
  'does not hold': 'bad',
  inconclusive: 'doubtful',
  'not run': 'neutral',
  'not testable': 'neutral',
};

export const claimAnchor = ({ id }: Claim) => `claim-${id}`;

/** Makes a link of each id of the study's figures and tables in a text. In prose, an id of one word is only a word. */
export function linked({ figures, tables }: StudyResult, text: string, isProse = true): Content {
  const anchors = new Map([
    ...tables.map(({ id }) => [id, `table-${id}`] as const),
    ...figures.map(({ id }) => [id, `figure-${id}`] as const),
  ]);
  return text.split(/([\w-]+)/).map((word) => {
    const anchor = (!isProse || word.includes('-')) && anchors.get(word);
    return anchor ? markup`<a href="#${anchor}">${word}</a>` : word;
  });
}

export function judgedClaims(study: StudyResult, exhibits: Exhibits): Markup[] {
  return claimTables(study.claims).map(({ table, claims }) =>
    exhibits.table(table, (cell, column, row) => {
      const claim = claims[row];
      if (!claim) return null;
      switch (column) {
        case 'Claim':
          return table.id === 'causes'
            ? markup`<a href="#${claimAnchor(claim)}"><b>${cell}</b></a>`
            : markup`<b id="${claimAnchor(claim)}">${cell}</b>`;
        case 'Source':
          return claim.table && markup`<a href="#table-${claim.table}">${cell}</a>`;
        case 'Cause': {
          const [culprit, ...reasons] = String(cell).split(/(?<=\.) /);
          return markup`<b>${culprit}</b> ${linked(study, reasons.join(' '))}`;
        }
        case 'Verdict':
          return [
            badge(TONES[claim.verdict], claim.verdict),
            qualifiersOf(claim).map((text) => markup`<br><small>${text}</small>`),
          ];
        case 'Evidence':
          return evidenceOf(claim);
        default:
          return null;
      }
    }),
  );
}

/** Each count opens on all that it counts. */
function evidenceOf({ findings, caveats, evidence, byConstruction }: Claim): Markup {
  const construction = byConstruction && markup`<div><small>By construction: ${byConstruction}</small></div>`;
  if (findings.length < 2) return markup`${evidence}${construction}`;
  const groups = findingGroups(findings).map(({ verdict, tally, texts }) => {
    const items = texts.map((text) => markup`<li>${text}</li>`);
    return markup`<details ${verdict === 'does not hold' && 'open'}><summary>${tally}</summary><ul>${items}</ul></details>`;
  });
  return markup`${groups}<small>${caveats.join(' ')}</small>${construction}`;
}
