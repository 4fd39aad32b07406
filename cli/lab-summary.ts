import type { LabStatus } from '../orchestrator/run/experiment.js';
import { shownName, withShownNames } from '../orchestrator/scenario/shown-names.js';
import type { Ending, StandingClock, StandingLab } from '../orchestrator/standing-lab/messages.js';
import { printable } from '../topologies/file-error.js';
import { counted, formatTable, heading, paint, shellWord } from './table.js';

/** A lab that was started under sudo belongs to root. */
const IBCTL = process.env.SUDO_USER ? 'sudo ibctl' : 'ibctl';

function headline({ name, state, network }: StandingLab): string {
  if (!network) return `${paint('bold', name)} is ${state}`;
  const size = `${counted(network.switches.length, 'switch', 'switches')}, ${counted(network.controllers.length, 'controller')}`;
  const condition = network.converged
    ? paint('green', 'converged')
    : paint('yellow', `not converged: ${withShownNames(network.topology, network.waitingFor ?? '')}`);
  return `${paint('bold', name)} is up with ${size}, ${condition}`;
}

const formatMoment = (ms: number): string => `${Number(ms.toFixed(3))} ms`;

function course({ exact, changedBy, stored }: StandingClock): string {
  const run = stored === null ? 'the run that this seed gives' : 'the stored run';
  if (exact) return `${paint('green', 'Exact:')} this is ${run}, and stays so while you only look.`;
  if (changedBy === null) return '';
  return `${paint('yellow', 'Changed')} by "${printable(changedBy)}": what follows may differ from ${run}.`;
}

/** Whether it has converged or failed, and where its clock stands. */
export function labCondition(lab: StandingLab): string {
  const { clock, failure, network } = lab;
  const reason =
    failure &&
    withShownNames(network?.topology ?? {}, failure)
      .split('\n')
      .map(printable)
      .join('\n  ');
  const over = clock?.isOver ? ' The scenario is over.' : '';
  return [
    headline(lab),
    reason && `${paint('red', 'Failed:')} ${reason}`,
    clock && `Its clock stands at ${paint('bold', formatMoment(clock.atMs))} from the controllers' start.${over}`,
    clock && course(clock),
  ]
    .filter(Boolean)
    .join('\n');
}

/** For a command that has just taken a replay off its course. */
export function changeNote(before: StandingLab, { clock }: StandingLab): string | undefined {
  if (!before.clock?.exact || !clock || clock.exact) return undefined;
  return `${course(clock)} The clock now stands at ${formatMoment(clock.atMs)}.`;
}

export function comparisonLine({ stored, difference }: NonNullable<Ending['comparison']>): string {
  if (!difference) return `${paint('green', 'The same')} as the stored run in ${printable(stored)}`;
  const place = printable(`${difference.file}, at ${difference.place}`);
  return `${paint('red', 'Different')} from the stored run in ${printable(stored)}: first in ${place}`;
}

/** What `lab up` leaves on the screen. */
export function labGreeting(lab: StandingLab): string {
  const topology = lab.network?.topology;
  // A label that two switches share is shown with the switch's number, and only that number selects it.
  const typed = (name: string) =>
    shellWord(topology && shownName(topology, name) === topology.labels?.[name] ? shownName(topology, name) : name);
  const first = typed(topology?.switches[0] ?? 'S1');
  const link = topology?.links[0];
  const command = (verb: string, rest = '') => `  ${IBCTL} lab ${verb} --name ${lab.name} ${rest}`.trimEnd();
  const commands = [
    command('status'),
    command('exec', `${first} -- ovs-ofctl -O OpenFlow13 dump-flows br0`),
    !lab.network?.outOfBand && command('trace', `${typed(topology?.switches.at(-1) ?? 'S1')} C1`),
    lab.clock && command('step', '10ms'),
    link && command('inject', `link-down ${link.map(typed).join(' ')}`),
    command('down'),
  ];
  return `\n${labCondition(lab)}\n\n${commands.filter(Boolean).join('\n')}`;
}

export function labsTable(labs: readonly StandingLab[]): string {
  const rows = labs.map(({ name, state, scenario, startedAt, network }) => [
    paint('bold', name),
    state,
    printable(scenario),
    String(network?.switches.length ?? '-'),
    network?.leader ?? '-',
    new Date(startedAt).toLocaleString(),
  ]);
  return formatTable([heading('Lab', 'State', 'Scenario', 'Switches', 'Leader', 'Since'), ...rows], 'lllrll');
}

export function labDetails(lab: StandingLab): string {
  const { network } = lab;
  const tables = network
    ? [controllersTable(network), switchesTable(network), hostsTable(network), brokenLinks(network)]
    : [];
  return [labCondition(lab), ...tables, `Logs  ${lab.directory}/logs`].filter(Boolean).join('\n\n');
}

function controllersTable({ controllers, topology, leader, outOfBand }: LabStatus): string {
  const others = leader === null ? 'running' : 'follower';
  const rows = controllers.map((controller) => [
    controller.name,
    controller.ip,
    outOfBand ? 'out of band' : shownName(topology, controller.switch),
    !controller.running ? paint('red', 'off') : controller.leads ? 'leader' : others,
    String(controller.sessions),
  ]);
  return formatTable([heading('Controller', 'Address', 'At', 'Role', 'Sessions'), ...rows], 'llllr');
}

function switchesTable({ switches, topology }: LabStatus): string {
  const isRenamed = switches.some(({ name }) => shownName(topology, name) !== name);
  const rows = switches.map(({ name, ip, phase }) => [
    shownName(topology, name),
    ip ?? '-',
    phase,
    isRenamed ? name : '',
  ]);
  return formatTable([heading('Switch', 'Address', 'Phase', isRenamed ? 'In results' : ''), ...rows], 'llll');
}

function hostsTable({ hosts = [], topology }: LabStatus): string {
  const rows = hosts.map((host) => [host.name, host.ip, shownName(topology, host.switch), String(host.port), host.mac]);
  return rows.length > 0
    ? formatTable([heading('Host', 'Address', 'At', 'Port', 'MAC address'), ...rows], 'lllrl')
    : '';
}

function brokenLinks({ topology, network }: LabStatus): string {
  const { downLinks, silentLinks, oneWayLinks = [], changedLinks = [] } = network;
  const endsOf = (link: number) => topology.links[link] ?? [];
  const nameOf = (link: number) =>
    endsOf(link)
      .map((end) => shownName(topology, end))
      .join('-');
  const silence = (link: number) => {
    const from = oneWayLinks.find((each) => each.link === link)?.silentFrom;
    return from === undefined ? nameOf(link) : `${nameOf(link)} (from ${shownName(topology, from)})`;
  };
  const changes = changedLinks.map(({ link, delayMs, jitterMs, loss, bitsPerSecond }) => {
    const rate = bitsPerSecond === null ? 'unlimited' : `${bitsPerSecond / 1e6} Mbit/s`;
    return `${nameOf(link)} (delay ${delayMs} ms, jitter ${jitterMs} ms, loss ${Number((100 * loss).toFixed(6))}%, ${rate})`;
  });
  const row = (title: string, links: readonly string[]) =>
    links.length > 0 ? [[paint('red', title), links.join(' ')]] : [];
  return formatTable(
    [
      ...row('Links down', downLinks.map(nameOf)),
      ...row('Links silent', silentLinks.map(silence)),
      ...changes.flatMap((change) => row('Link changed', [change])),
    ],
    'll',
  );
}
