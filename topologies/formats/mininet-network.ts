import { bothWays } from '../cables.js';
import type { Draft, DraftEdge, DraftHost, DraftNode } from '../draft.js';
import { FileError, firstFew } from '../file-error.js';
import type { LinkFacts } from '../graph.js';
import { readDatapathId } from '../identities.js';
import { checkDraftSize } from '../limits.js';
import { AttributeReader, readNumber } from './attributes.js';

/** Those that are set, under Mininet's names. */
export type MininetOptions = Readonly<Record<string, string>>;

export interface MininetNode {
  readonly name: string;
  /** `other` is a NAT, a wireless station, or a node outside the network. */
  readonly role: 'switch' | 'host' | 'controller' | 'other';
  readonly options: MininetOptions;
  readonly line?: number;
}

export interface MininetEnd {
  readonly node: string;
  readonly port: string;
  /** They shape what leaves by this end. */
  readonly options: MininetOptions;
}

/** A network in Mininet's terms, whether MiniEdit saved it or a script built it. */
export interface MininetNetwork {
  readonly nodes: readonly MininetNode[];
  readonly links: readonly { readonly ends: readonly [MininetEnd, MininetEnd]; readonly line?: number }[];
  /** It asks for a controller, though perhaps for none by name. */
  readonly hasController?: boolean;
}

export function mininetDraft(network: MininetNetwork, file: string): Draft {
  const { nodes, links } = network;
  const switches = nodes.filter(({ role }) => role === 'switch');
  checkDraftSize(file, switches.length, links.length);
  if (switches.length === 0) throw new FileError(file, 'this network has no switches. Add one');

  const reader = new AttributeReader();
  let uneven = 0;
  const edges = links.map(({ ends, line }): DraftEdge => {
    const [there, back] = [factsOf(ends[0].options, reader), factsOf(ends[1].options, reader)];
    const isEven = JSON.stringify(there) === JSON.stringify(back);
    if (!isEven) uneven++;
    const facts = isEven ? there : bothWays(plainBeside(there, back), plainBeside(back, there));
    return { source: ends[0].node, target: ends[1].node, facts, ports: ends.map(({ port }) => port), line };
  });
  const { notes, unclearFacts } = reader.remarks();
  if (uneven > 0) {
    notes.push(
      `Assumed the mean delay and loss, and the lower bandwidth, where a link's ends differ (${uneven} in all).`,
    );
  }
  const hosts = nodes
    .filter(({ role }) => role !== 'switch')
    .map(({ name, role, options: { ip, mac }, line }): DraftHost => {
      // Scripts give 0.0.0.0 to a host that is to ask DHCP.
      return {
        id: name,
        ip: /^0[0.]*(?:\/\d+)?$/.test(ip ?? '') ? undefined : ip,
        mac,
        line,
        isDropped: role !== 'host',
      };
    });
  return {
    nodes: withDatapathIds(switches, notes),
    hosts,
    edges,
    unclearFacts,
    notes: [...notes, ...dropped(network)],
  };
}

function factsOf({ delay, bw, loss }: MininetOptions, reader: AttributeReader): LinkFacts {
  return reader.facts([
    // Mininet hands the delay to tc, which takes a bare number for microseconds.
    [readNumber(delay) === undefined ? 'delay' : 'delay_us', delay],
    ['bw_mbps', bw],
    ['loss_percent', loss],
  ]);
}

/** An end that sets no delay or loss has none, whatever the other end sets. */
function plainBeside(own: LinkFacts, other: LinkFacts): LinkFacts {
  return { delayMs: other.delayMs && 0, lossPercent: other.lossPercent && 0, ...own };
}

/** A switch without a `dpid` takes the first number in its name. */
function withDatapathIds(switches: readonly MininetNode[], notes: string[]): DraftNode[] {
  const derived = new Set<string>();
  const lacking: string[] = [];
  const nodes = switches.map(({ name, options: { dpid }, line }): DraftNode => {
    if (dpid) return { id: name, datapathId: dpid, line };
    const datapathId = readDatapathId(BigInt(/\d{1,30}/.exec(name)?.[0] ?? 0).toString(16));
    // Names such as core1 and edge1 are common, and whoever chose them did not ask for one id.
    if (datapathId && !derived.has(datapathId) && derived.add(datapathId)) return { id: name, datapathId, line };
    lacking.push(name);
    return { id: name, line };
  });
  if (lacking.length > 0) {
    notes.push(
      `No datapath id for ${firstFew(lacking)}: Mininet takes the number in a switch's name, and here that is ` +
        'missing, 0 or taken. Set "dpid" if the id matters.',
    );
  }
  return nodes;
}

/** The options that are kept, or that change nothing in the network. */
const NO_LOSS = {
  switches: /^(?:dpid|isSwitch|isAccessPoint|batch|listenPort|cls=OVS(?:Kernel)?Switch)$/,
  hosts: /^(?:ip|mac|inNamespace|cls=(?:Host|Node))$/,
  links: /^(?:delay|bw|loss|fast|key|use_htb)$/,
};

/** Says what of the network is not kept. */
function dropped({ nodes, links, hasController }: MininetNetwork): string[] {
  const having = (role: MininetNode['role']) => nodes.filter((node) => node.role === role);
  const names = (some: MininetNode[]) => firstFew(some.map(({ name }) => name));
  const owners = { switches: having('switch'), hosts: having('host'), links: links.flatMap(({ ends }) => ends) };
  const ignored = (['switches', 'hosts', 'links'] as const).flatMap((kind) => {
    const set = owners[kind].flatMap(({ options }) =>
      Object.entries(options).map(([key, value]) => (/^(?:cls|switchType)$/.test(key) ? `${key}=${value}` : key)),
    );
    const lost = [...new Set(set)].filter((key) => !NO_LOSS[kind].test(key));
    return lost.length > 0 ? [`Ignored these options of ${kind}: ${firstFew(lost)}.`] : [];
  });
  const accessPoints = having('switch').filter(({ options }) => options.isAccessPoint);
  return [
    accessPoints.length > 0 &&
      `Read ${names(accessPoints)} as wired switches without radios. Their ids and ports may not be Mininet-WiFi's.`,
    having('other').length > 0 && `Dropped what is neither a switch nor a wired host: ${names(having('other'))}.`,
    (hasController || having('controller').length > 0) &&
      'Dropped the controllers. A scenario chooses its own, with "scheme" and "controllers".',
    ...ignored,
  ].filter((note) => note !== false);
}
