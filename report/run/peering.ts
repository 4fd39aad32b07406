import type { ChannelResult, NetworkResult, Result, RouteResult } from '../../orchestrator/results/result.js';
import { resolutionNote } from '../../orchestrator/sweep/resolution.js';
import { sentences } from '../metric-columns.js';
import { rounded } from '../quantities.js';
import { type Table, tabulate } from '../tables/table.js';

/** A channel as a route between two controllers, so that it can be chosen like one. */
export type ChannelRoute = RouteResult & { description: string };

/** The longest first. */
export function channelRoutes({ domains = [], channels = [] }: NetworkResult): ChannelRoute[] {
  const controllerOf = (domain: string) => domains.find(({ name }) => name === domain)?.controller ?? domain;
  return channels
    .toSorted((one, other) => other.links.length - one.links.length)
    .map(({ from, to, via, links }) => ({
      from: controllerOf(from),
      to: controllerOf(to),
      paths: [links],
      disjoint: 'switches',
      description: `The channel from ${from} to ${to}${via.length > 0 ? `, through ${via.join(', ')}` : ''}.`,
    }));
}

const FIGURES = [
  ['domains', 'Domains'],
  ['channels', 'Pairs that exchanged messages both ways'],
  ['messages', 'Routing messages'],
  ['bootstrapMessages', 'Routing messages of the bootstrap'],
  ['discoveries', 'Discoveries'],
  ['activations', 'Activations'],
  ['withdrawals', 'Withdrawals'],
  ['rules', 'Channel rules'],
  ['unmergedRules', 'Channel rules without merging'],
  ['outageMs', 'Longest channel outage (ms)'],
] as const;

const COSTS: Record<string, [heading: string, divisor: number]> = {
  latency: ['Latency (ms)', 1e3],
  bandwidth: ['Bandwidth (Mbit/s)', 1e6],
};

export function peeringTables({ peering, network, scenario }: Result): Table[] {
  if (!peering) return [];
  const [heading, divisor] = COSTS[Object(scenario.peering).metric] ?? ['Border links', 1];
  const tables = [
    tabulate(
      {
        id: 'peering',
        title: 'Peering',
        note: sentences(
          'The state at the end of the run.',
          peering.outageMs !== null && resolutionNote([], 'peering.outageMs'),
        ),
      },
      [...FIGURES],
      [
        { heading: 'Metric', cell: ([, name]) => name },
        { heading: 'Value', cell: ([key]) => rounded(peering[key]) },
        { heading: 'Path', cell: ([key]) => `peering.${key}` },
      ],
    ),
    tabulate<ChannelResult>(
      { id: 'channels', title: 'Channels', note: 'The channels at the end of the bootstrap.' },
      network.channels ?? [],
      [
        { heading: 'From', cell: ({ from }) => from },
        { heading: 'To', cell: ({ to }) => to },
        { heading: 'Through', cell: ({ via }) => via.join(', ') || null },
        { heading, cell: ({ cost }) => cost / divisor },
      ],
    ),
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}
