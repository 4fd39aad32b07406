import type { Draft } from '../draft.js';
import { FileError, firstFew } from '../file-error.js';
import { readIp } from '../identities.js';
import { asText, field, membersOf } from './json.js';
import { type MininetNode, type MininetOptions, mininetDraft } from './mininet-network.js';

/** MiniEdit's nodes have their settings under `opts`, as no other JSON format's do. */
export function isMiniEdit(document: unknown): boolean {
  return ['switches', 'hosts'].some((key) => listOf(document, key).some((node) => field(node, 'opts') !== undefined));
}

export function readMiniEdit(document: unknown, file: string): Draft {
  const required = (value: unknown, key: string, place: string) => {
    const text = asText(field(value, key));
    if (text === undefined) throw new FileError(file, `${place} has no "${key}". Save the network again in MiniEdit`);
    return text;
  };
  const ipBase = asText(field(field(document, 'application'), 'ipbase')) ?? '10.0.0.0/8';
  const nodesUnder = (key: string, role: MininetNode['role']) =>
    listOf(document, key).map((node, index): MininetNode => {
      const opts = field(node, 'opts');
      const number = Number(field(opts, 'nodenum') ?? field(node, 'number') ?? index + 1);
      const ip = role === 'host' ? nthAddress(ipBase, number) : undefined;
      const name = required(opts, 'hostname', `entry ${index + 1} of "${key}"`);
      return { name, role, options: { ...(ip && { ip }), ...optionsOf(opts) } };
    });

  // Ports are handed out in the order of the links.
  const lastPorts = new Map<string, number>();
  const links = listOf(document, 'links').map((link, index) => {
    const end = (key: string) => {
      const node = required(link, key, `link ${index + 1}`);
      lastPorts.set(node, (lastPorts.get(node) ?? 0) + 1);
      return { node, port: `${lastPorts.get(node)}`, options: optionsOf(field(link, 'opts')) };
    };
    return { ends: [end('src'), end('dest')] as const };
  });
  const nodes = [
    ...nodesUnder('switches', 'switch'),
    ...nodesUnder('hosts', 'host'),
    ...nodesUnder('controllers', 'controller'),
  ];
  const draft = mininetDraft({ nodes, links }, file);
  const routers = nodes.filter(({ options }) => options.switchType === 'LegacyRouter').map(({ name }) => name);
  return routers.length === 0
    ? draft
    : { ...draft, notes: [...(draft.notes ?? []), `Read the routers as switches: ${firstFew(routers)}.`] };
}

/** What MiniEdit saves for every node, whether or not it was set. */
const BOOKKEEPING = /^(?:hostname=|nodenum=|controllers=|sched=host$|switchtype=(?:default|ovs)$)|=(?:0|\(\)|)$/i;
const READ = /^(?:dpid|ip|mac|delay|bw|loss)$/i;

function optionsOf(opts: unknown): MininetOptions {
  const options = membersOf(opts).map(([key, value]) => [
    READ.test(key) ? key.toLowerCase() : key,
    asText(value) ?? '',
  ]);
  return Object.fromEntries(options.filter((option) => !BOOKKEEPING.test(option.join('='))));
}

/** MiniEdit hands Mininet the address without its prefix length, so that is 8 whatever the base. */
function nthAddress(base: string, number: number): string | undefined {
  const [address, length] = readIp(base)?.split('/') ?? [];
  if (!address || !Number.isSafeInteger(number) || number < 1) return undefined;
  const whole = address.split('.').reduce((sum, byte) => sum * 256 + Number(byte), 0);
  const own = whole - (whole % 2 ** (32 - Number(length))) + number;
  return [24, 16, 8, 0].map((shift) => (own >>> shift) & 255).join('.');
}

function listOf(document: unknown, key: string): unknown[] {
  const list = field(document, key);
  return Array.isArray(list) ? list : [];
}
