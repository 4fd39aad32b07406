import type { Result } from '../../orchestrator/results/result.js';
import { namesOf } from '../names.js';
import { type Table, tabulate } from '../tables/table.js';

export function hostTable(result: Result): Table | null {
  const { hosts } = result.network;
  if (!hosts) return null;
  const names = namesOf(result);
  return tabulate({ id: 'hosts', title: 'Hosts', note: null }, hosts, [
    { heading: 'Host', cell: ({ name }) => name },
    { heading: 'Switch', cell: (host) => names.of(host.switch) },
    { heading: 'Port', cell: ({ port }) => port },
    { heading: 'Address', cell: ({ ip }) => ip },
    { heading: 'MAC address', cell: ({ mac }) => mac },
  ]);
}
