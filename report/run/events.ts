import { eventFindings } from '../../orchestrator/results/event-findings.js';
import type { EventResult, Result } from '../../orchestrator/results/result.js';
import { resolutionNote, resolutionOf, resolutionText } from '../../orchestrator/sweep/resolution.js';
import type { Chart } from '../charts/series-chart.js';
import { outageRemarks, sentences } from '../metric-columns.js';
import { namesOf } from '../names.js';
import { rounded } from '../quantities.js';
import { type Column, type Table, tabulate } from '../tables/table.js';
import { linkRemarks } from './links.js';
import { originOf } from './phases.js';

export interface NumberedEvent extends EventResult {
  /** `2` for the second event, and `2.7` for the seventh step of that campaign. */
  number: string;
}

function numbered(events: readonly EventResult[], prefix = ''): NumberedEvent[] {
  return events.map((event, index) => ({ ...event, number: `${prefix}${index + 1}` }));
}

function stepsOf({ steps, number }: NumberedEvent): NumberedEvent[] {
  return numbered(steps ?? [], `${number}.`);
}

/** Each change that was made to the network, with campaigns taken step by step. */
export function changesMade({ events }: Result): (NumberedEvent & { atMs: number })[] {
  return numbered(events)
    .flatMap((event) => (event.steps ? stepsOf(event) : [event]))
    .flatMap(({ atMs, ...event }) =>
      atMs === null || ['wait', 'ping', 'run'].includes(event.kind) ? [] : [{ ...event, atMs }],
    );
}

export function eventName(result: Result, { kind, target }: EventResult): string {
  return `${kind} ${namesOf(result).in(target)}`.trim();
}

export const NUMBER_HEADING = 'No.';

const columnsFor = (result: Result): Column<NumberedEvent>[] => [
  { heading: NUMBER_HEADING, isKey: true, cell: ({ number }) => number },
  { heading: 'Event', isKey: true, cell: (event) => eventName(result, event) },
  { heading: 'At (ms)', cell: ({ atMs }) => rounded(atMs) },
  { heading: 'Outage (ms)', cell: ({ outageMs }) => rounded(outageMs) },
  { heading: 'Probe interval (ms)', cell: (event) => resolutionText([resolutionOf([event])]) },
  {
    heading: 'Pairs probed',
    cell: ({ probes }) =>
      probes?.possiblePairs === undefined ? probes?.pairs.length : `${probes.pairs.length} of ${probes.possiblePairs}`,
  },
  { heading: 'Longest silence (ms)', cell: ({ probes }) => rounded(probes?.longestSilenceMs) },
  { heading: 'Lost probes', cell: ({ lostProbes }) => lostProbes },
  { heading: 'Lost on lossy links', cell: ({ probes }) => probes?.lostToImpairment || null },
  { heading: 'Sessions ended', cell: ({ sessionsEnded }) => sessionsEnded },
  { heading: 'Sessions opened', cell: ({ sessionsOpened }) => sessionsOpened },
  { heading: 'Sessions dropped', cell: ({ sessionsDropped }) => sessionsDropped },
  { heading: 'Settled (ms)', cell: ({ settledMs }) => rounded(settledMs) },
  { heading: 'Leader failover (ms)', cell: ({ leaderFailoverMs }) => rounded(leaderFailoverMs) },
  { heading: 'Data outage (ms)', cell: ({ dataOutageMs }) => rounded(dataOutageMs) },
  { heading: 'Data outage resolution (ms)', cell: ({ dataProbes }) => dataProbes?.intervalMs },
  { heading: 'Data congestion (ms)', cell: ({ dataCongestionMs }) => rounded(dataCongestionMs) },
  { heading: 'Channel outage (ms)', cell: ({ channelOutageMs }) => rounded(channelOutageMs) },
  { heading: 'Routing messages', cell: ({ peeringMessages }) => peeringMessages ?? null },
  { heading: 'TEXT (ms)', cell: ({ textMs }) => rounded(textMs) },
  { heading: 'Rule changes', cell: ({ ruleChanges }) => ruleChanges },
  { heading: 'Remarks', cell: (event) => remarksOn(result, event) },
];

function remarksOn(result: Result, event: EventResult): string | null {
  const { atMs, worst, cutOff, majority } = event;
  const names = namesOf(result);
  if (atMs === null) return 'not reached';
  const said = [
    ...eventFindings(event),
    ...linkRemarks(result, event),
    worst && `worst: ${names.in(worst)}`,
    cutOff.length > 0 && `cut off: ${cutOff.map(names.of).join(', ')}`,
    !majority && 'no majority of replicas',
  ];
  return said.filter(Boolean).join('; ') || null;
}

/** The scenario's events, and then the steps of each campaign. */
export function eventTables(result: Result): Table[] {
  const events = numbered(result.events);
  if (events.length === 0) return [];
  const campaigns = events.filter(({ steps }) => steps?.length);
  const outages = (['outageMs', 'dataOutageMs', 'channelOutageMs'] as const).filter((field) =>
    events.some((event) => typeof event[field] === 'number'),
  );
  const remarks = outageRemarks(outages);
  const note = sentences(
    `Times of events count from ${originOf(result)}.`,
    campaigns.length > 0 && 'A campaign shows its worst times and summed counts.',
    remarks,
  );
  return [
    tabulate({ id: 'events', title: 'Events', note }, events, columnsFor(result)),
    ...campaigns.map((campaign) => {
      const title = `Steps of event ${campaign.number}, ${eventName(result, campaign)}`;
      return tabulate(
        { id: `event-${campaign.number}-steps`, title, note: remarks },
        stepsOf(campaign),
        columnsFor(result),
      );
    }),
  ];
}

const MOST_BARS = 10;

export function eventCharts(result: Result): Chart[] {
  const changes = changesMade(result);
  if (changes.length < 2) return [];
  const few = changes.length <= MOST_BARS;
  const measures = [
    ['outageMs', 'outage', 'Control outage'],
    ['settledMs', 'settling', 'Settling time'],
  ] as const;
  return measures.flatMap(([field, id, name]): Chart[] => {
    const points = changes.flatMap((change, index) => {
      const x = few ? `${change.number}: ${eventName(result, change)}` : index + 1;
      return change[field] === null ? [] : [{ kind: change.kind, x, y: change[field], n: 1, low: null, high: null }];
    });
    if (points.every(({ y }) => y === 0)) return [];
    const groups = few ? [name] : [...new Set(points.map(({ kind }) => kind))];
    return [
      {
        id,
        title: `${name} by event`,
        note: resolutionNote([result], `step.${field}`),
        kind: few ? 'bars' : 'points',
        x: { title: few ? 'Event' : 'Change to the network, in order', scale: 'linear' },
        y: { title: `${name} (ms)`, scale: 'linear' },
        series: groups.map((group) => ({
          name: group,
          source: 'ours',
          points: points.filter(({ kind }) => few || kind === group),
        })),
      },
    ];
  });
}
