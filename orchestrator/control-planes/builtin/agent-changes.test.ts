import { expect, test } from 'vitest';
import { Waiter } from '../../testbed/waiter.js';
import { AgentChanges } from './agent-changes.js';

function watched() {
  const clock = { now: 1000 };
  const tableChanges = [];
  const tablesChangedAt = (name) => tableChanges.findLast((change) => (name ?? change.switch) === change.switch)?.at;
  const run = { lab: { now: () => clock.now }, waiter: new Waiter(), state: { origin: 1000, history: [] } };
  const agents = new AgentChanges(run, { tableChanges, tablesChangedAt });
  const measures = agents.countIn({
    switches: (names) => names.map((name) => ({ name, readyMs: name === 'S3' ? null : 20 })),
    follow: () => ({ harm: () => ({ ruleChanges: 0 }), recovery: () => ({ settledMs: 5 }) }),
    notes: () => [],
  });
  const change = (name, at, entries = 1) => {
    clock.now = at;
    tableChanges.push({ switch: name, at, entries });
  };
  return { agents, measures, clock, change };
}

test("a switch is ready at the later of the leader's last change and its agent's", () => {
  const { measures, change } = watched();
  change('S1', 1010);
  change('S2', 1030);
  change('S3', 1040);
  expect(measures.switches(['S1', 'S2', 'S3']).map(({ readyMs }) => readyMs)).toEqual([20, 30, null]);
});

test('an event counts the changes that follow it', () => {
  const { measures, change } = watched();
  change('S1', 1010, 9);
  const account = measures.follow();
  change('S1', 2003, 2);
  change('S2', 2012, 3);
  const aftermath = { at: 2000, changes: [] };
  expect({ ...account.harm(aftermath), ...account.recovery(aftermath) }).toEqual({
    ruleChanges: 5,
    settledMs: 12,
    textMs: null,
  });
});

test('the run waits until the tables are quiet, but not for an agent that never stops', () => {
  const { agents, measures, clock, change } = watched();
  change('S2', 1000);
  expect(agents.obstacle()).toBe('the tables of S2 are still changing');
  clock.now = 1100;
  expect(agents.obstacle()).toBeUndefined();
  for (let at = 2000; at <= 5000; at += 50) {
    change('S2', at);
    expect(agents.obstacle()).toBeDefined();
  }
  expect(measures.notes([])).toEqual([]);
  change('S2', 5050);
  expect(agents.obstacle()).toBeUndefined();
  expect(measures.notes([])).toEqual([expect.stringContaining('The agent of S2 never stopped')]);
});
