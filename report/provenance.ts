import type { Result } from '../orchestrator/results/result.js';
import {
  hostBoundText,
  isHostBound,
  provenancesOf,
  provenanceWarnings,
  slowdownText,
} from '../orchestrator/sweep/provenance.js';
import type { Markup } from './markup.js';
import { badge, callout } from './page.js';
import type { Column } from './tables/table.js';

type Runs = readonly { result: Result }[];

export function hostBoundBadge(runs: Runs): Markup | null {
  const count = runs.filter(isHostBound).length;
  if (count === 0) return null;
  return badge('doubtful', runs.length === 1 ? 'host-bound' : `${count} host-bound`);
}

export function provenanceCallout(runs: Runs): Markup | null {
  return callout('doubtful', 'Before you quote these figures', provenanceWarnings(provenancesOf(runs)));
}

export function clockColumns<Row>(runsOf: (row: Row) => Runs): Column<Row>[] {
  return [
    { heading: 'Slowdown', cell: (row) => slowdownText(provenancesOf(runsOf(row))) },
    { heading: 'Host-bound', cell: (row) => hostBoundText(provenancesOf(runsOf(row))) },
  ];
}
