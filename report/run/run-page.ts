import { dump } from 'js-yaml';
import { metricLabel } from '../../orchestrator/results/metric-labels.js';
import type { Result, SwitchResult } from '../../orchestrator/results/result.js';
import { environmentTable } from '../environment.js';
import type { Exhibits } from '../exhibits.js';
import { type Markup, markup } from '../markup.js';
import { callout, headlines, type Page, statusBadge } from '../page.js';
import { hostBoundBadge, provenanceCallout } from '../provenance.js';
import { counted, duration, metricHeading, metricValues, NOT_MEASURED, rounded } from '../quantities.js';
import { type Table, tabulate } from '../tables/table.js';
import { changesMade, eventCharts, eventTables, NUMBER_HEADING } from './events.js';
import { networkFigure } from './network-figure.js';
import { peeringTables } from './peering.js';
import { timeline } from './timeline.js';

const ALWAYS_HEADLINES = ['gbctMs', 'sessionsMs', 'fto.mean'];
const HEADLINES_IF_MEASURED = ['textMs', 'outageMs', 'dataOutageMs', 'leaderFailoverMs', 'coldStartMs'];

export async function runPage(result: Result, exhibits: Exhibits): Promise<Page> {
  const reason = result.reason ? [result.reason] : [];
  return {
    kind: 'Run',
    title: result.name,
    verdict: [statusBadge(result.status), hostBoundBadge([{ result }])],
    subtitle: subtitle(result),
    lead: [
      callout('bad', 'Why it did not pass', reason),
      headlineMetrics(result),
      provenanceCallout([{ result }]),
      callout('neutral', 'Notes', result.notes),
    ],
    sections: [
      { title: 'Network', content: [networkFigure(result, exhibits)] },
      { title: 'Timeline', content: await timelines(result, exhibits) },
      { title: 'Events', content: [...events(result, exhibits), await exhibits.charts(eventCharts(result))] },
      { title: 'Peering', content: peeringTables(result).map((table) => exhibits.table(table)) },
      { title: 'Measurements', content: measurementTables(result).map((table) => exhibits.table(table)) },
      { title: 'Set-up', content: [setUp(result, exhibits)] },
    ],
  };
}

function subtitle({ scenario, network, startedAt, environment }: Result): string {
  const facts = [
    typeof scenario.scheme === 'string' && `scheme ${scenario.scheme}`,
    counted(network.switches.length, 'switch', 'switches'),
    counted(network.links.length, 'link'),
    counted(network.controllers.length, 'controller'),
    typeof scenario.seed === 'number' && `seed ${scenario.seed}`,
    environment.slowdown !== undefined &&
      (environment.slowdown === 1 ? 'real time' : `slowdown ${environment.slowdown}`),
    `${new Date(startedAt).toISOString().slice(0, 16).replace('T', ' ')} UTC`,
  ];
  return facts.filter(Boolean).join(' · ');
}

function headlineMetrics(result: Result): Markup {
  const measured = metricValues(result.metrics);
  const paths = [...ALWAYS_HEADLINES, ...HEADLINES_IF_MEASURED.filter((path) => measured.has(path))];
  return headlines(
    paths.slice(0, 6).map((path) => {
      const { name, unit, meaning } = metricLabel(path);
      const value = measured.get(path);
      if (value === undefined) return { name, value: NOT_MEASURED, detail: 'Not measured' };
      return { name, value: unit === 'ms' ? duration(value) : String(rounded(value)), detail: meaning };
    }),
  );
}

async function timelines({ switches }: Result, exhibits: Exhibits): Promise<(Markup | null)[]> {
  const draw = async (id: string, title: string, added: boolean, axis: string) => {
    const members = switches.filter((one) => one.added === added);
    const svg = await timeline(members, axis, (one) => (added ? (one.observedMs ?? 0) : 0));
    const stuck = members.some(({ readyMs }) => readyMs === null);
    const note = stuck ? 'A bar that reaches the right edge is the phase in which that switch stayed.' : null;
    return svg && exhibits.figure({ id, title, note }, svg);
  };
  return [
    await draw('timeline', 'Phases of each switch', false, 'Time since the first switch was observed (ms)'),
    await draw('timeline-added', 'Phases of each added switch', true, 'Time since that switch was observed (ms)'),
  ];
}

/** The number of each event that happened leads to its frame of the replay. */
function events(result: Result, exhibits: Exhibits): Markup[] {
  const replayed = new Set<unknown>(changesMade(result).map(({ number }) => number));
  return eventTables(result).map((table) =>
    exhibits.table(table, (cell, column) =>
      column === NUMBER_HEADING && replayed.has(cell)
        ? markup`<a href="#network" data-event="${cell}" title="Show in the replay">${cell}</a>`
        : null,
    ),
  );
}

function measurementTables({ metrics, switches }: Result): Table[] {
  const schemeKeys = new Set(switches.flatMap(({ scheme }) => Object.keys(scheme)));
  const note = 'Times count from the first switch observed. Hops count from the first leader.';
  const tables = [
    tabulate(
      { id: 'metrics', title: 'Metrics', note: null },
      [...metricValues(metrics)],
      [
        { heading: 'Metric', cell: ([path]) => metricHeading(path) },
        { heading: 'Value', cell: ([, value]) => rounded(value) },
        { heading: 'Path', cell: ([path]) => path },
        { heading: 'Meaning', cell: ([path]) => metricLabel(path).meaning },
      ],
    ),
    tabulate({ id: 'switches', title: 'Switches', note }, switches, [
      { heading: 'Switch', cell: ({ name, added }) => (added ? `${name} (added)` : name) },
      { heading: 'Label', cell: ({ label }) => label },
      { heading: 'Address', cell: ({ ip }) => ip },
      { heading: 'Hops', cell: ({ hops }) => hops },
      { heading: 'Observed (ms)', cell: ({ observedMs }) => rounded(observedMs) },
      { heading: 'Leased (ms)', cell: ({ leasedMs }) => rounded(leasedMs) },
      { heading: 'Session (ms)', cell: ({ sessionMs }) => rounded(sessionMs) },
      { heading: 'Ready (ms)', cell: ({ readyMs }) => rounded(readyMs) },
      { heading: 'Flow entries', cell: ({ flows }) => flows },
      ...[...schemeKeys].map((key) => ({ heading: key, cell: ({ scheme }: SwitchResult) => rounded(scheme[key]) })),
    ]),
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

function setUp({ environment, scenario }: Result, exhibits: Exhibits): Markup {
  return markup`<div class="side-by-side">${exhibits.table(environmentTable([environment]))}
<figure class="card"><header><h3>Scenario, with its defaults</h3><button type="button" data-copy>Copy</button></header>
<pre class="scrolls" tabindex="0">${dump(scenario, { flowLevel: 2 })}</pre></figure></div>`;
}
