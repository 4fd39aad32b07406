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
