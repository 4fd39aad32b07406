import { isAbsolute, relative } from 'node:path';
import { eventFindings } from '../orchestrator/results/event-findings.js';
import { metricLabel } from '../orchestrator/results/metric-labels.js';
import { metricAt } from '../orchestrator/results/metric-paths.js';
import type { Environment, EventResult, PeeringResult, Result } from '../orchestrator/results/result.js';
import { type Labelled, shownName, withShownNames } from '../orchestrator/scenario/shown-names.js';
import { printable } from '../topologies/file-error.js';
import { exitCodeOf } from './exit.js';
import { formatFactor } from './progress-display.js';
import { counted, formatMs, formatTable, heading, paint, printJson, shellWord } from './table.js';

const STATUS_COLOURS = { passed: 'green', failed: 'red', error: 'red', interrupted: 'yellow' } as const;

/** Prints the result of a run, and makes its status the exit code. */
export function presentResult(result: Result, directory: string, asJson = false): void {
  process.exitCode = exitCodeOf(result.status);
  if (asJson) {
    printJson(result);
    console.error(
      `${result.status}${result.reason ? `: ${withShownNames(labelsOf(result), result.reason)}` : ''}\nResult: ${directory}`,
    );
    if (result.failure) console.error(`Look: ${commandToLook(result, directory)}`);
  } else {
    console.log(resultSummary(result, directory));
  }
}

/** A run that failed early lists no switches, but its scenario still has their names. */
function labelsOf({ switches, scenario }: Result): Labelled {
  const written = typeof scenario.topology === 'object' ? (scenario.topology as Labelled).labels : {};
  const listed = switches.flatMap(({ name, label }) => (label ? [[name, label]] : []));
  return { labels: { ...written, ...Object.fromEntries(listed) } };
}

export function resultSummary(result: Result, directory: string): string {
  const names = labelsOf(result);
  const shown = (text: string) => printable(withShownNames(names, text));
  const { status, reason, network, scenario } = result;
  const setUp = [
    result.schemeFile ? shortPath(result.schemeFile.path) : String(scenario.scheme),
    counted(network.switches.length, 'switch', 'switches'),
    counted(network.controllers.length, 'controller'),
    `seed ${scenario.seed}`,
  ];
  const folder = shortPath(directory);
  const sections = [
    `${paint('bold', printable(result.name))} ${paint(STATUS_COLOURS[status], status)} ${paint('dim', `(${setUp.join(', ')})`)}`,
    reason !== status &&
      reason
        ?.split('\n')
        .map((line) => `  ${shown(line)}`)
        .join('\n'),
    metricsTable(result),
    result.peering && peeringTable(result.peering),
    eventsTable(result.events, names),
    clockLine(result.environment),
    result.notes.map((note) => `  ${paint('yellow', 'Note:')} ${shown(note)}`).join('\n'),
    `Result  ${folder}\nReport  ibctl report ${shellWord(folder)}${result.failure ? `\nLook    ${commandToLook(result, folder)}` : ''}`,
  ];
  return `\n${sections.filter(Boolean).join('\n\n')}`;
}

/** Brings back a lab that has failed: on uml as it was just before, and in real time by a new try. */
function commandToLook({ environment: { exact, backend }, failure }: Result, folder: string): string {
  const atMs = Math.max(0, Math.ceil(failure?.atMs ?? 0) - 1);
  return `ibctl lab up ${shellWord(folder)} ${exact ? `--at ${atMs}ms` : `--backend ${backend} --keep`}`;
}

/** In the order in which things happen. The events' figures have a table of their own. */
const ROWS = [
  'labUpMs',
  'coldStartMs',
  'sessionsMs',
  'gbctMs',
  'outside.sessionsMs',
  'outside.stableMs',
  'outside.readyMs',
  'textMs',
  'flowSetupMs',
  'fto.mean',
  'overhead.bootstrapFrames',
  'overhead.idleFramesPerSecond',
  'achievedLoad',
];

function metricsTable(result: Result): string {
  const { fto, scheme } = result.metrics;
  const rows = [...ROWS, ...Object.keys(scheme).map((name) => `scheme.${name}`)].flatMap((path) => {
    const value = metricAt(result, path);
    if (value === null) return [];
    const { title, unit } = metricLabel(path);
    const [figure, field] =
      path === 'fto.mean'
        ? [`${fto.min} / ${value.toFixed(1)} / ${fto.max}`, 'fto.min / mean / max']
        : [unit === 'ms' ? formatMs(value) : String(Number(value.toFixed(2))), path];
    return [[printable(title), paint('bold', figure), paint('dim', printable(field))]];
  });
  return formatTable(rows, 'lrl');
}

/** Older results ran in real time, and were not judged. */
function clockLine({ slowdown, hostBound, backend, datapath, exact, wallMs = 0 }: Environment): string {
  if (backend === 'uml') {
    const how = `Times are lab time, on uml with the ${datapath} datapath. The run took ${formatMs(wallMs)}.`;
    if (!exact) return `  ${how}`;
    return `  ${how}\n  ${paint('green', 'Exact:')} this seed gives the same run again, whatever the machine's load.`;
  }
  if (slowdown === undefined) return '';
  const clock =
    slowdown === 1
      ? 'The lab ran in real time (slowdown 1).'
      : `Times are lab time: the lab's clock ran ${formatFactor(slowdown)} times slower than real time.`;
  if (hostBound === undefined) return `  ${clock}`;
  const verdict = hostBound
    ? `${paint('red', 'Host-bound:')} this machine's speed shaped the times, so do not publish them.`
    : `${paint('green', 'Not host-bound:')} this machine kept up.`;
  return `  ${clock}\n  ${verdict}`;
}

function peeringTable({ domains, channels, messages, rules, unmergedRules }: PeeringResult): string {
  const rows = [
    ['Pairs of domains with a channel', `${channels} of ${(domains * (domains - 1)) / 2}`, 'peering.channels'],
    ['Routing messages', String(messages), 'peering.messages'],
    ['Channel rules, held / unmerged', `${rules ?? '-'} / ${unmergedRules ?? '-'}`, 'peering.rules / unmergedRules'],
  ] as const;
  return formatTable(
    rows.map(([title, figure, path]) => [title, paint('bold', figure), paint('dim', path)]),
    'lrl',
  );
}

const EVENT_COLUMNS = [
  ['Outage', 'outageMs'],
  ['Lost probes', 'lostProbes'],
  ['Sessions dropped', 'sessionsDropped'],
  ['Sessions ended', 'sessionsEnded'],
  ['Sessions opened', 'sessionsOpened'],
  ['Settled', 'settledMs'],
  ['Failover', 'leaderFailoverMs'],
  ['TEXT', 'textMs'],
  ['Data outage', 'dataOutageMs'],
  ['Congestion', 'dataCongestionMs'],
  ['Channel outage', 'channelOutageMs'],
  ['Messages', 'peeringMessages'],
] as const;

/** A row for each event, and only the columns that hold a figure. */
export function eventsTable(events: readonly EventResult[], names: Labelled): string {
  if (events.length === 0) return '';
  const columns = EVENT_COLUMNS.filter(([, field]) => events.some((event) => event[field] != null));
  const rows = events.map((event) => [
    `${event.kind} ${withShownNames(names, event.target)}`.trim(),
    ...columns.map(([, field]) =>
      field.endsWith('Ms') ? formatMs(event[field] ?? null) : String(event[field] ?? '-'),
    ),
    remarks(event, names),
  ]);
  return formatTable(
    [heading('Event', ...columns.map(([title]) => title)), ...rows],
    `l${'r'.repeat(columns.length)}l`,
  );
}

function remarks(event: EventResult, names: Labelled): string {
  const { steps, worst, cutOff, majority } = event;
  const all = [
    ...eventFindings(event),
    steps && counted(steps.length, 'step'),
    worst && `worst: ${withShownNames(names, worst)}`,
    cutOff.length > 0 &&
      `cut off: ${cutOff.length > 6 ? `${cutOff.length} switches` : cutOff.map((name) => shownName(names, name)).join(', ')}`,
    !majority && 'no majority',
  ];
  return all.filter(Boolean).join('; ');
}

function shortPath(path: string): string {
  const fromHere = relative('', path) || '.';
  return /^(\.\.|-)/.test(fromHere) && isAbsolute(path) ? path : fromHere;
}
