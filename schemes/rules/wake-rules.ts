// On the kernel's datapath, frames pass Open vSwitch's main thread by, and it sleeps for up to half a second. But that
// thread alone carries on a connection that is being opened, whose socket it does not watch, and it alone brings cached
// flows in line with what `learn` has added.
import type { Action, Match, Rule } from '../../protocols/openflow/rule.js';
import { Cookie } from '../plan.js';
import { Traffic } from './traffic-classes.js';

/**
 * Wakes the switch's main thread, with a packet-in for a controller id that nobody has. For boot rules.
 * @experimental
 */
export const wakeSwitch: Action = { kind: 'extension', text: 'controller(max_len=0,id=65535)' };

const NOTE_SYN_AND_PSH: readonly Action[] = [
  { kind: 'extension', text: 'move:NXM_NX_TCP_FLAGS[1]->OXM_OF_METADATA[0]' },
  { kind: 'extension', text: 'move:NXM_NX_TCP_FLAGS[3]->OXM_OF_METADATA[1]' },
];

/**
 * Boot rules that do as `delivery` does with a controller's OpenFlow segments, and then wake the switch if there is
 * something to read. They take the later table `wakeTable` for themselves.
 * @experimental
 */
export function wakeOnOpenflow(
  delivery: Pick<Rule, 'table' | 'priority' | 'match' | 'actions'>,
  wakeTable: number,
): Rule[] {
  const sort = (priority: number, match: Match, actions: Action[]) => ({ table: wakeTable, priority, match, actions });
  const rules = [
    {
      ...delivery,
      match: { ...delivery.match, ...Traffic.openflowToSwitch },
      actions: [...delivery.actions, ...NOTE_SYN_AND_PSH],
      gotoTable: wakeTable,
    },
    sort(1, { metadata: 0 }, []),
    sort(0, {}, [wakeSwitch]),
  ];
  return rules.map((rule) => ({ ...rule, cookie: Cookie.boot }));
}
