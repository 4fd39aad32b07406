import { expect, test } from 'vitest';
import { ControlPlaneState } from './control-plane-state.js';

test("only a leader's writes since it last settled outdate a switch's intent", () => {
  const state = new ControlPlaneState(() => 0);
  const take = (record) => state.take({ at: 0, controller: 'C1', ...record });
  const write = (id) => take({ event: 'rules-installed', switch: id, written: 1, removed: 0 });
  take({ event: 'leading', term: 2 });
  write('settled');
  take({ event: 'settled', switches: ['settled', 'half-done', 'without-majority'] });
  write('half-done');
  take({ event: 'following', leader: null, term: 3 });
  write('without-majority');
  expect([...state.rewritten]).toEqual(['half-done']);
});

test('a leader that steps down unfinished names the tables that it leaves, unless it has a successor', () => {
  const state = new ControlPlaneState(() => 0);
  const take = (record) => state.take({ at: 0, controller: 'C1', ...record });
  const intent = (id, rule) => ({ event: 'intent', switch: id, rules: [rule] });
  const rules = () => [...state.intents.values()].flatMap((each) => each.rules);
  take({ event: 'leading', term: 2 });
  for (const id of ['half-done', 'switched-off']) take(intent(id, 'old'));
  take({ event: 'rules-installed', switch: 'half-done', written: 1, removed: 0 });
  state.forgetSwitch('switched-off');
  take({ event: 'left-unfinished', intents: [intent('half-done', 'new'), intent('switched-off', 'new')] });
  expect([rules(), state.rewritten.size]).toEqual([['new'], 0]);

  take({ event: 'leading', term: 3, controller: 'C2' });
  take({ event: 'left-unfinished', intents: [intent('half-done', 'late')] });
  expect(rules()).toEqual(['new']);
});
