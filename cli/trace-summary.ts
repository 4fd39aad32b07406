import type { FrameTrace, TracedHop } from '../orchestrator/results/trace.js';
import { describeEntry, describeExit, describeRule, traceTitle } from '../orchestrator/results/trace-text.js';
import { type Labelled, withShownNames } from '../orchestrator/scenario/shown-names.js';
import { printable } from '../topologies/file-error.js';
import { counted, paint } from './table.js';

const OUTCOMES = {
  delivered: ['green', 'Delivered.'],
  'packet-in': ['yellow', 'Packet-in.'],
  loop: ['red', 'Loop.'],
  dropped: ['red', 'Dropped.'],
} as const;

/** What `lab trace` prints: the way of one copy, or with `all` of every copy. */
export function traceSummary(trace: FrameTrace, names: Labelled, all = false): string {
  const shown = (text: string) => printable(withShownNames(names, text));
  const describe = (hop: TracedHop) => [
    `${paint('bold', shown(hop.switch))}, ${describeEntry(hop)}`,
    `    ${paint('dim', hop.frame)}`,
    ...hop.rules.map((rule, index) => {
      const line = [describeRule(rule), ...new Set(rule.remarks.map((remark) => `(${remark})`))].join(' ');
      return index === hop.decisive ? `  * ${line}` : `    ${line}`;
    }),
    ...(hop.exits.length > 0 ? hop.exits.map(describeExit) : ['dropped']).map((exit) => `  → ${shown(exit)}`),
  ];
  const hops = all ? trace.hops : trace.way.flatMap((index) => trace.hops[index] ?? []);
  const others = trace.hops.length - hops.length;
  const [colour, word] = OUTCOMES[trace.outcome];
  return [
    paint('bold', shown(traceTitle(trace))),
    ...hops.map((hop) => describe(hop).join('\n')),
    others > 0 && paint('dim', `Other copies make ${counted(others, 'more hop')}, which --all shows.`),
    `${paint(colour, word)} ${trace.summary.split('\n').map(shown).join('\n')}`,
  ]
    .filter(Boolean)
    .join('\n\n');
}
