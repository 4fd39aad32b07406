import { dump } from 'js-yaml';
import { metricLabel } from '../../orchestrator/results/metric-labels.js';
import type { Result, SwitchResult } from '../../orchestrator/results/result.js';
import { resolutionNote } from '../../orchestrator/sweep/resolution.js';
import { shownDatapathId } from '../../topologies/identities.js';
import { environmentTable } from '../environment.js';
import type { Exhibits } from '../exhibits.js';
import { type Markup, markup } from '../markup.js';
import { sentences } from '../metric-columns.js';
import { namesOf, schemeName } from '../names.js';
import { callout, headlines, type Page, statusBadge } from '../page.js';
import { hostBoundBadge, provenanceCallout } from '../provenance.js';
import { counted, duration, metricHeading, metricMeaning, metricValues, NOT_MEASURED, rounded } from '../quantities.js';
import { type Table, tabulate } from '../tables/table.js';
import { changesMade, eventCharts, eventTables, NUMBER_HEADING } from './events.js';
import { hostTable } from './hosts.js';
import { linkTable } from './links.js';
import { networkFigure } from './network-figure.js';
import { peeringTables } from './peering.js';
import { isTimedFromOutside, milestones, originOf } from './phases.js';
import { timeline } from './timeline.js';
import { traceFigure } from './trace-figure.js';

const ALWAYS_HEADLINES = ['gbctMs', 'sessionsMs', 'fto.mean'];
const HEADLINES_FROM_OUTSIDE = ['outside.stableMs', 'outside.sessionsMs', 'fto.mean'];
const HEADLINES_IF_MEASURED = [
  'textMs',
  'outageMs',
  'dataOutageMs',
  'leaderFailoverMs',
  'outside.readyMs',
  'outside.stableMs',
  'overhead.bootstrapFrames',
  'overhead.idleFramesPerSecond',
  'coldStartMs',
];

export async function runPage(result: Result, exhibits: Exhibits): Promise<Page> {
  const names = namesOf(result);
  const reason = result.reason ? names.in(result.reason).split('\n') : [];
  return {
    kind: 'Run',
    title: result.name,
    verdict: [statusBadge(result.status), hostBoundBadge([{ result }])],
    subtitle: subtitle(result),
    lead: [
      callout('bad', 'Why it did not pass', reason),
      headlineMetrics(result),
      provenanceCallout([{ result }]),
      callout('neutral', 'Notes', result.notes.map(names.in)),
    ],
    sections: [
      { title: 'Network', content: [networkFigure(result, exhibits)] },
      { title: 'Trace', content: traceFigure(result, exhibits) },
      { title: 'Timeline', content: await timelines(result, exhibits) },
      { title: 'Events', content: [...events(result, exhibits), await exhibits.charts(eventCharts(result))] },
      { title: 'Peering', content: peeringTables(result).map((table) => exhibits.table(table)) },
      { title: 'Measurements', content: measurementTables(result).map((table) => exhibits.table(table)) },
      { title: 'Set-up', content: [setUp(result, exhibits)] },
    ],
  };
}

function subtitle(result: Result): string {
  const { scenario, network, startedAt, environment } = result;
  const facts = [
    typeof scenario.scheme === 'string' && `scheme ${schemeName(result)}`,
    counted(network.switches.length, 'switch', 'switches'),
    counted(network.links.length, 'link'),
    counted(network.controllers.length, 'controller'),
    network.hosts && counted(network.hosts.length, 'host'),
    network.outOfBand && 'out of band',
    typeof scenario.seed === 'number' && `seed ${scenario.seed}`,
    environment.slowdown !== undefined &&
      (environment.exact ? 'exact lab' : environment.slowdown === 1 ? 'real time' : `slowdown ${environment.slowdown}`),
    `${new Date(startedAt).toISOString().slice(0, 16).replace('T', ' ')} UTC`,
  ];
  return facts.filter(Boolean).join(' · ');
}

function headlineMetrics(result: Result): Markup {
  const measured = metricValues(result.metrics);
  const always = isTimedFromOutside(result) ? HEADLINES_FROM_OUTSIDE : ALWAYS_HEADLINES;
  const paths = [...new Set([...always, ...HEADLINES_IF_MEASURED.filter((path) => measured.has(path))])];
  return headlines(
    paths.slice(0, 6).map((path) => {
      const { name, unit } = metricLabel(path);
      const value = measured.get(path);
      if (value === undefined) return { name, value: NOT_MEASURED, detail: 'Not measured' };
      return { name, value: unit === 'ms' ? duration(value) : String(rounded(value)), detail: explained(result, path) };
    }),
  );
}

function explained(result: Result, path: string): string | null {
  return sentences(metricMeaning(path), resolutionNote([result], path));
}

async function timelines(result: Result, exhibits: Exhibits): Promise<(Markup | null)[]> {
  const { switches } = result;
  const draw = async (id: string, title: string, added: boolean, axis: string) => {
    const members = switches.filter((one) => one.added === added);
    const svg = await timeline(members, namesOf(result), axis, (one) => (added ? (milestones(one)[0]?.atMs ?? 0) : 0));
    const stuck = members.some(({ readyMs }) => readyMs === null);
    const note = stuck ? 'A bar that reaches the right edge is the phase in which that switch stayed.' : null;
    return svg && exhibits.figure({ id, title, note }, svg);
  };
  return [
    await draw('timeline', 'Phases of each switch', false, `Time from ${originOf(result)} (ms)`),
    await draw('timeline-added', 'Phases of each added switch', true, 'Time from the first sign of that switch (ms)'),
  ];
}

/** The number of each event that happened leads to its frame of the replay. */
function events(result: Result, exhibits: Exhibits): Markup[] {
  const replayed = new Set<unknown>(changesMade(result).map(({ number }) => number));
  return eventTables(result).map((table) =>
    exhibits.table(table, (cell, column) =>
      column === NUMBER_HEADING && replayed.has(cell)
        ? markup`<a href="#figure-topology" data-event="${cell}" title="Show in the replay">${cell}</a>`
        : null,
    ),
  );
}

function measurementTables(result: Result): Table[] {
  const { metrics, switches } = result;
  const names = namesOf(result);
  const ids = new Map(
    Object.entries(result.network.datapathIds ?? {}).map(([name, id]) => [name, shownDatapathId(id)]),
  );
  const schemeKeys = new Set(switches.flatMap(({ scheme }) => Object.keys(scheme)));
  const note = `Times count from ${originOf(result)}. Hops count from ${isTimedFromOutside(result) ? 'the nearest controller' : 'the first leader'}.`;
  const tables = [
    tabulate(
      { id: 'metrics', title: 'Metrics', note: null },
      [...metricValues(metrics)],
      [
        { heading: 'Metric', cell: ([path]) => metricHeading(path) },
        { heading: 'Value', cell: ([, value]) => rounded(value) },
        { heading: 'Path', cell: ([path]) => path },
        { heading: 'Meaning', cell: ([path]) => explained(result, path) },
      ],
    ),
    tabulate({ id: 'switches', title: 'Switches', note }, switches, [
      { heading: 'Switch', cell: ({ name, added }) => `${names.of(name)}${added ? ' (added)' : ''}` },
      { heading: 'In result files', cell: ({ name }) => (names.labelled ? name : null) },
      { heading: 'Datapath id', cell: ({ name }) => ids.get(name) },
      { heading: 'Address', cell: ({ ip }) => ip },
      { heading: 'Hops', cell: ({ hops }) => hops },
      { heading: 'Observed (ms)', cell: ({ observedMs }) => rounded(observedMs) },
      { heading: 'Leased (ms)', cell: ({ leasedMs }) => rounded(leasedMs) },
      { heading: 'Session (ms)', cell: ({ sessionMs }) => rounded(sessionMs) },
      { heading: 'Ready (ms)', cell: ({ readyMs }) => rounded(readyMs) },
      { heading: 'Flow entries', cell: ({ flows }) => flows },
      ...[...schemeKeys].map((key) => ({ heading: key, cell: ({ scheme }: SwitchResult) => rounded(scheme[key]) })),
    ]),
    hostTable(result) ?? [],
    linkTable(result) ?? [],
  ];
  return tables.flat().filter(({ rows }) => rows.length > 0);
}

function setUp(result: Result, exhibits: Exhibits): Markup {
  return markup`<div class="side-by-side">${exhibits.table(environmentTable([{ result }]))}
<figure class="card"><header><h3>Scenario, with its defaults</h3><button type="button" data-copy>Copy</button></header>
<pre class="scrolls" tabindex="0">${dump(result.scenario, { flowLevel: 2 })}</pre></figure></div>`;
}
