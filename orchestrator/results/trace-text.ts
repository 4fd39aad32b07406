import type { FrameTrace, TracedExit, TracedHop, TracedRule } from './trace.js';

/** As ovs-ofctl would take it, with the actions that were carried out. */
export function describeRule({ table, rule, actions }: TracedRule): string {
  if (rule === null) return `table=${table}: no match`;
  return `table=${table},${rule}${actions.length > 0 ? ` actions=${actions.join(',')}` : ''}`;
}

/** A clause about the rule that decided a hop. */
export function describeDecision({ rules, decisive, frame, inPort, exits }: TracedHop): string {
  const rule = rules[decisive];
  // Even a rule that drops has an action, unless the switch never carried it out.
  if (!rule || (rule.rule !== null && rule.actions.length === 0))
    return `port ${inPort} takes no frames, as when RSTP blocks it`;
  if (rule.rule === null) return `no rule of table ${rule.table} matches ${frame}`;
  // A rule that serves several ports names the input port as a matter of course.
  const remarks = [...new Set(rule.remarks)].filter((remark) => exits.length === 0 || !remark.includes('input port'));
  return `it matches "${describeRule(rule)}"${remarks.length > 0 ? ` (${remarks.join('; ')})` : ''}`;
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
