import type { LogRecord } from '../../../protocols/controller-log.js';
import { elapsed, largest, mean, total } from '../../results/figures.js';
import { type Aftermath, attendedSwitches } from '../../testbed/control-plane.js';
import { milestonesOf } from './milestones.js';

export function harmDone({ before, after }: Aftermath, records: readonly LogRecord[]) {
  const [connectedBefore, connectedAfter] = [before.connectivity(), after.connectivity()];
  const dropped = records.filter((record) => {
    const name = record.event === 'session-down' ? after.nameOf(record.switch) : undefined;
    return name !== undefined && connectedBefore(name, record.controller) && connectedAfter(name, record.controller);
  });
  const managed = after.managed();
  const served = new Set(managed ?? attendedSwitches(after));
  return {
    sessionsDropped: dropped.length,
    ruleChanges: total([
      0,
      ...records.map((record) => (record.event === 'rules-installed' ? record.written + record.removed : 0)),
    ]),
    cutOff: after.workingGraph().switches.filter((name) => !served.has(name)),
    majority: managed !== undefined,
  };
}

export function recoveryTimes({ changes, at, after }: Aftermath, records: readonly LogRecord[]) {
  const lastOf = (event: LogRecord['event']) =>
    largest(records.filter((record) => record.event === event).map(({ at }) => at));
  const takeover = records.find(({ event }) => event === 'in-control')?.at;
  const milestones = milestonesOf(records);
  const added = changes.flatMap((change) => (change.kind === 'add-switch' ? change.switches : []));
  return {
    settledMs: elapsed(at, largest([at, lastOf('rules-installed'), lastOf('tables-read')]) ?? at),
    leaderFailoverMs: elapsed(at, takeover),
    textMs: mean(
      added.map(({ name }) => {
        const { observed, ready } = milestones.get(after.macOf(name)) ?? {};
        return elapsed(observed, ready);
      }),
    ),
  };
}
