import { expect, test } from 'vitest';
import { asReadBack } from '../../protocols/openflow/actions.js';
import { output } from '../../protocols/openflow/rule.js';
import { Cookie } from '../../schemes/plan.js';
import { emptyPlan, HeldTables } from './held-tables.js';

const group = (id, port) => ({ id, type: 'all', buckets: [{ actions: [output(port)] }] });
const meter = (id, burst) => ({ id, packetsPerSecond: 10, burst });
const rule = (cookie, priority, actions = []) => ({ cookie, priority, match: {}, actions });
const FOUND = {
  rules: [rule(Cookie.agent, 1), rule(Cookie.path, 2, [{ kind: 'group', group: 8 }])],
  groups: [group(7, 1), group(8, 1)],
  meters: [meter(100, 1)],
};

function besideAgent() {
  const conflicts = [];
  const held = new HeldTables(FOUND, (entry) => conflicts.push(entry));
  const apply = (wanted) =>
    held.changesFor({ ...emptyPlan, ...wanted }).map(({ request, record }) => {
      record();
      return `${request.command} ${request.type}`;
    });
  return { conflicts, apply };
}

test("the leader removes its own rule, but no group or meter that may be the agent's", () => {
  const { apply, conflicts } = besideAgent();
  expect(apply({})).toEqual(['delete-strict flow-mod']);
  expect(conflicts).toEqual([]);
  expect(new HeldTables(FOUND).changesFor(emptyPlan)).toHaveLength(4);
});

test("an earlier leader's group is taken over quietly, and removed when the plan drops it", () => {
  const { apply, conflicts } = besideAgent();
  expect(apply({ rules: [FOUND.rules[1]], groups: [group(8, 2)] })).toEqual(['modify group-mod']);
  expect(apply({})).toEqual(['delete-strict flow-mod', 'delete group-mod']);
  expect(conflicts).toEqual([]);
});

test("each entry of the agent's that the plan replaces is named once", () => {
  const { apply, conflicts } = besideAgent();
  const wanted = { rules: [rule(Cookie.scheme, 1)], groups: [group(7, 2)], meters: [meter(100, 2)] };
  apply(wanted);
  apply(wanted);
  expect(conflicts).toEqual(['meter 100', 'group 7', 'the rule table=0,priority=1']);
});

test('a planned extension that a switch gives back as bytes is no change, and is told as it was planned', () => {
  const planned = rule(Cookie.scheme, 1, [{ kind: 'extension', text: 'resubmit(,2)' }]);
  const held = new HeldTables({ ...emptyPlan, rules: [{ ...planned, actions: asReadBack(planned.actions) }] });
  expect(held.changesFor({ ...emptyPlan, rules: [planned] })).toEqual([]);
  expect(held.all().rules).toEqual([planned]);
});
