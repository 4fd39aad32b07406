import type { LabStatus } from '../orchestrator/run/experiment.js';
import type { StandingLab } from '../orchestrator/standing-lab/messages.js';
import { printable } from '../topologies/file-error.js';
import { counted, formatTable, heading, paint } from './table.js';

/** A lab that was started under sudo belongs to root. */
const IBCTL = process.env.SUDO_USER ? 'sudo ibctl' : 'ibctl';

function headline({ name, state, network }: StandingLab): string {
  if (!network) return `${paint('bold', name)} is ${state}`;
  const size = `${counted(network.switches.length, 'switch', 'switches')}, ${counted(network.controllers.length, 'controller')}`;
  const condition = network.converged
    ? paint('green', 'converged')
    : paint('yellow', `not converged: ${network.waitingFor}`);
  return `${paint('bold', name)} is up with ${size}, ${condition}`;
}

/** What `lab up` leaves on the screen. */
export function labGreeting(lab: StandingLab): string {
  const first = lab.network?.switches[0]?.name;
  const link = lab.network?.topology.links[0];
  const command = (verb: string, rest = '') => `  ${IBCTL} lab ${verb} --name ${lab.name} ${rest}`.trimEnd();
  const commands = [
    command('status'),
    command('exec', `${first} -- ovs-ofctl -O OpenFlow13 dump-flows br0`),
    link && command('inject', `link-down ${link.join(' ')}`),
    command('down'),
  ];
  return `\n${headline(lab)}\n\n${commands.filter(Boolean).join('\n')}`;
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
  const tables = network ? [controllersTable(network), switchesTable(network), brokenLinks(network)] : [];
  return [headline(lab), ...tables, `Logs  ${lab.directory}/logs`].filter(Boolean).join('\n\n');
}

function controllersTable({ controllers }: LabStatus): string {
  const rows = controllers.map((controller) => [
    controller.name,
    controller.ip,
    controller.switch,
    !controller.running ? paint('red', 'off') : controller.leads ? 'leader' : 'follower',
    String(controller.sessions),
  ]);
  return formatTable([heading('Controller', 'Address', 'At', 'Role', 'Sessions'), ...rows], 'llllr');
}

function switchesTable({ switches, topology }: LabStatus): string {
  const labels = new Map(Object.entries(topology.labels ?? {}));
  const rows = switches.map(({ name, ip, phase }) => [name, ip ?? '-', phase, printable(labels.get(name) ?? '')]);
  return formatTable([heading('Switch', 'Address', 'Phase'), ...rows], 'llll');
}

function brokenLinks({ topology, network }: LabStatus): string {
  const row = (title: string, links: readonly number[]) =>
    links.length > 0 ? [[paint('red', title), links.map((index) => topology.links[index]?.join('-')).join(' ')]] : [];
  return formatTable([...row('Links down', network.downLinks), ...row('Links silent', network.silentLinks)], 'll');
}
