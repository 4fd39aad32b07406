import type { FrameTrace, TracedExit, TracedHop, TracedRule } from './trace.js';

/** As ovs-ofctl would take it, with the actions that were carried out. */
export function describeRule({ table, rule, actions }: TracedRule): string {
  return rule === null ? `table=${table}: no match` : `table=${table},${rule} actions=${actions.join(',') || 'drop'}`;
}

/** A clause about the rule that decided a hop. */
export function describeDecision({ rules, decisive, frame, exits }: TracedHop): string {
  const rule = rules[decisive];
  if (!rule) return 'its port takes no frames';
  if (rule.rule === null) return `no rule of table ${rule.table} matches ${frame}`;
  const remarks = exits.length === 0 && rule.remarks.length > 0 ? ` (${[...new Set(rule.remarks)].join('; ')})` : '';
  return `it matches "${describeRule(rule)}"${remarks}`;
}

export function describeExit({ port, to, fate, reason }: TracedExit): string {
  const where =
    port === 'CONTROLLER'
      ? 'to the controller'
      : port === 'LOCAL'
        ? `to ${to} itself`
        : `out of port ${port}${to === null ? '' : ` to ${to}`}`;
  if (fate === 'lost') return `${where}, but ${reason}`;
  return fate === 'loop' ? `${where}, which has had it before` : where;
}

export function describeExits({ exits }: TracedHop): string {
  return exits.map(describeExit).join('; ') || 'dropped';
}

export function describeEntry({ inPort }: TracedHop): string {
  return inPort === 'LOCAL' ? 'its own frame' : `in by port ${inPort}`;
}

export function traceTitle({ frame, from, to }: FrameTrace): string {
  return `${frame} from ${from} to ${to}`;
}
