import { isAbsolute, relative } from 'node:path';
import type { EventResult, Metrics, PeeringResult, Result } from '../orchestrator/results/result.js';
import { printable } from '../topologies/file-error.js';
import { exitCodeOf } from './exit.js';
import { counted, formatMs, formatTable, heading, paint, printJson } from './table.js';

const STATUS_COLOURS = { passed: 'green', failed: 'red', error: 'red', interrupted: 'yellow' } as const;

/** Prints the result of a run, and makes its status the exit code. */
export function presentResult(result: Result, directory: string, asJson = false): void {
  process.exitCode = exitCodeOf(result.status);
  if (asJson) {
    printJson(result);
    console.error(`${result.status}${result.reason ? `: ${result.reason}` : ''}\nResult: ${directory}`);
  } else {
    console.log(resultSummary(result, directory));
  }
}

function resultSummary(result: Result, directory: string): string {
  const { status, reason, network, scenario } = result;
  const setUp = [
    String(scenario.scheme),
    counted(network.switches.length, 'switch', 'switches'),
    counted(network.controllers.length, 'controller'),
    `seed ${scenario.seed}`,
  ];
  const folder = shortPath(directory);
  const sections = [
    `${paint('bold', printable(result.name))} ${paint(STATUS_COLOURS[status], status)} ${paint('dim', `(${setUp.join(', ')})`)}`,
    reason !== status && reason?.replace(/^/gm, '  '),
    metricsTable(result.metrics),
    result.peering && peeringTable(result.peering),
    eventsTable(result.events),
    result.notes.map((note) => `  ${paint('yellow', 'Note:')} ${printable(note)}`).join('\n'),
    `Result  ${folder}\nReport  ibctl report ${shellWord(folder)}`,
  ];
  return `\n${sections.filter(Boolean).join('\n\n')}`;
}

function metricsTable({ fto, scheme, ...metrics }: Metrics): string {
  const times = [
    ['Lab booted and wired', 'labUpMs'],
    ['Controllers started to bootstrapped', 'coldStartMs'],
    ['Every OpenFlow session open', 'sessionsMs'],
    ['Global bootstrapping (GBCT)', 'gbctMs'],
    ['Network extension (TEXT)', 'textMs'],
    ['New flow set up', 'flowSetupMs'],
  ] as const;
  const rows = times
    .filter(([, path]) => metrics[path] !== null)
    .map(([title, path]) => [title, paint('bold', formatMs(metrics[path])), paint('dim', path)]);
  if (fto.mean !== null) {
    const entries = `${fto.min} / ${fto.mean.toFixed(1)} / ${fto.max}`;
    rows.push(['Flow entries per switch (FTO)', paint('bold', entries), paint('dim', 'fto.min / mean / max')]);
  }
  if (metrics.achievedLoad !== null) {
    rows.push(['Load on the links', paint('bold', String(metrics.achievedLoad)), paint('dim', 'achievedLoad')]);
  }
  for (const [name, value] of Object.entries(scheme)) {
    if (value === null) continue;
    const figure = name.endsWith('Ms') ? formatMs(value) : String(Number(value.toFixed(2)));
    rows.push([inWords(name), paint('bold', figure), paint('dim', `scheme.${name}`)]);
  }
  return formatTable(rows, 'lrl');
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
  ['Settled', 'settledMs'],
  ['Failover', 'leaderFailoverMs'],
  ['TEXT', 'textMs'],
  ['Data outage', 'dataOutageMs'],
  ['Channel outage', 'channelOutageMs'],
  ['Messages', 'peeringMessages'],
] as const;

/** A row for each event, and only the columns that hold a figure. */
export function eventsTable(events: readonly EventResult[]): string {
  if (events.length === 0) return '';
  const columns = EVENT_COLUMNS.filter(([, field]) => events.some((event) => event[field] != null));
  const rows = events.map((event) => [
    `${event.kind} ${event.target}`.trim(),
    ...columns.map(([, field]) =>
      field.endsWith('Ms') ? formatMs(event[field] ?? null) : String(event[field] ?? '-'),
    ),
    remarks(event),
  ]);
  return formatTable(
    [heading('Event', ...columns.map(([title]) => title)), ...rows],
    `l${'r'.repeat(columns.length)}l`,
  );
}

function remarks({ steps, worst, cutOff, majority }: EventResult): string {
  const all = [
    steps && counted(steps.length, 'step'),
    worst && `worst: ${worst}`,
    cutOff.length > 0 && `cut off: ${cutOff.length > 6 ? `${cutOff.length} switches` : cutOff.join(' ')}`,
    !majority && 'no majority',
  ];
  return all.filter(Boolean).join('; ');
}

function inWords(metric: string): string {
  const words = metric.replace(/Ms$/, '').replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

function shortPath(path: string): string {
  const fromHere = relative('', path) || '.';
  return /^(\.\.|-)/.test(fromHere) && isAbsolute(path) ? path : fromHere;
}

/** Quoted, if need be, so that a printed command can be pasted. */
function shellWord(text: string): string {
  return /^[\w./:=@+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
