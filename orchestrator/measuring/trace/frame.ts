// A frame as Open vSwitch's datapath describes one, and what that datapath's actions do to it. The syntax is that of
// `ovs-dpctl dump-flows`, which `ofproto/trace` both reads and prints.
import { ipToNumber, macToNumber, numberToIp, numberToMac } from '../../../protocols/addresses.js';

type Fields = Readonly<Record<string, string>>;

export interface Frame {
  /** By header: `eth`, then `arp` or `ipv4`, then `tcp`, `udp` or `icmp`. */
  readonly headers: Readonly<Record<string, Fields>>;
  readonly tcpFlags?: string;
  /** The outermost first. */
  readonly vlans: readonly Fields[];
  readonly labels: readonly Fields[];
  /** Of what follows the VLAN tags. */
  readonly ethType: number;
}

/** What a list of actions does, in order. */
export type Effect =
  | { readonly kind: 'output'; readonly port: number; readonly frame: Frame }
  /** The switch takes up the frame again where it left off, as it does after popping the last MPLS label. */
  | { readonly kind: 'recirculate'; readonly id: string; readonly frame: Frame }
  | { readonly kind: 'packet-in' }
  | { readonly kind: 'unknown'; readonly action: string };

export const EthType = { ipv4: 0x800, arp: 0x806 } as const;
/** A switch reads no deeper by default. */
const LABELS_READ = 3;

/** Splits at the commas that are outside all brackets. */
function split(list: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of list) {
    depth += Number(character === '(') - Number(character === ')');
    if (character === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts.filter((part) => part !== '');
}

function call(text: string): [name: string, argument: string] {
  const [, name = text, argument = ''] = /^(\w+)\((.*)\)$/.exec(text) ?? [];
  return [name, argument];
}

const fieldsIn = (list: string): Fields => Object.fromEntries(split(list).map((field) => field.split('=')));

const written = (name: string, fields: Fields): string =>
  `${name}(${Object.entries(fields).map(([field, value]) => `${field}=${value}`)})`;

const ethTypeKey = (type: number | string): string => `eth_type(0x${Number(type).toString(16)})`;

/** The frame as a datapath flow, without its port. */
export function flowKey({ headers: { eth = {}, ...inner }, tcpFlags, vlans, labels, ethType }: Frame): string {
  const stack = labels.slice(0, LABELS_READ).map((label) => written('', label).slice(1, -1));
  const payload =
    labels.length > 0
      ? [`mpls(${stack.join(',')})`]
      : [...Object.entries(inner).map((header) => written(...header)), ...(tcpFlags ? [`tcp_flags(${tcpFlags})`] : [])];
  const untagged = [ethTypeKey(ethType), ...payload].join(',');
  // A switch reads one VLAN tag, and of a second only that it is there.
  const [outer, second] = vlans;
  if (!outer) return `${written('eth', eth)},${untagged}`;
  const { tpid = '0x8100', ...tag } = outer;
  const enclosed = second ? ethTypeKey(second.tpid ?? '0x8100') : untagged;
  return `${written('eth', eth)},${ethTypeKey(tpid)},${written('vlan', tag)},encap(${enclosed})`;
}

/** `value` may be VALUE/MASK, which changes only some bits. */
function masked(old: string, value: string): string {
  const [bits = value, mask] = value.split('/');
  if (mask === undefined) return value;
  const [read, write] = old.includes(':')
    ? [macToNumber, numberToMac]
    : old.includes('.')
      ? [ipToNumber, numberToIp]
      : [Number, String];
  const [before = 0n, wanted = 0n, changing = 0n] = [old, bits, mask].map((text) => BigInt(read(text)));
  return write(Number((before & ~changing) | (wanted & changing)));
}

function withFields(old: Fields, list: string): Fields {
  const changes = Object.entries(fieldsIn(list)).map(([field, value]) => [field, masked(old[field] ?? '0', value)]);
  return { ...old, ...Object.fromEntries(changes) };
}

/** Undefined if this is no action that rewrites a frame. */
function rewritten(frame: Frame, name: string, argument: string): Frame | undefined {
  const { headers, vlans, labels } = frame;
  const [top = {}, ...lower] = labels;
  switch (name) {
    case 'push_vlan':
      return { ...frame, vlans: [fieldsIn(argument), ...vlans] };
    case 'pop_vlan':
      return { ...frame, vlans: vlans.slice(1) };
    case 'push_mpls': {
      const { eth_type, ...label } = fieldsIn(argument);
      return { ...frame, labels: [label, ...labels], ethType: Number(eth_type) };
    }
    case 'pop_mpls':
      return { ...frame, labels: lower, ethType: Number(fieldsIn(argument).eth_type) };
    case 'set': {
      const [header, list] = call(argument);
      if (header === 'mpls') return { ...frame, labels: [withFields(top, list), ...lower] };
      // Anything else, such as the queue, is not in the frame.
      const old = headers[header];
      return old ? { ...frame, headers: { ...headers, [header]: withFields(old, list) } } : frame;
    }
    case 'meter':
    case 'hash':
    case 'drop':
    case 'trunc':
      return frame;
  }
}

export function effectsOf(actions: string, first: Frame): Effect[] {
  const effects: Effect[] = [];
  let frame = first;
  for (const action of split(actions)) {
    const [name, argument] = call(action);
    if (/^\d+$/.test(name)) effects.push({ kind: 'output', port: Number(name), frame });
    else if (name === 'recirc') effects.push({ kind: 'recirculate', id: argument, frame });
    else if (name === 'clone') effects.push(...effectsOf(argument, frame));
    // A datapath that lacks `clone` takes a sample of all frames instead.
    else if (name === 'sample') effects.push(...effectsOf(call(split(argument).at(-1) ?? '')[1], frame));
    else if (name === 'userspace') effects.push(...(argument.includes('controller(') ? [PACKET_IN] : []));
    else {
      const next = rewritten(frame, name, argument);
      if (!next) return [...effects, { kind: 'unknown', action }];
      frame = next;
    }
  }
  return effects;
}

const PACKET_IN: Effect = { kind: 'packet-in' };
