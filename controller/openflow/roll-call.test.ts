import { expect, test } from 'vitest';
import { DEFAULT_TIMERS } from '../../protocols/timers.js';
import { RollCall } from './roll-call.js';

function oneSwitch() {
  const seen = { askedIn: [], closedIn: undefined, reported: 0 };
  const state = { attention: 'following', answers: true, round: 0 };
  const log = ({ answered }) => {
    seen.reported += answered.length;
  };
  const rollCall = new RollCall(DEFAULT_TIMERS, log, () => {
    seen.closedIn ??= state.round;
  });
  const session = {
    id: 'S1',
    silentRounds: 0,
    ask() {
      seen.askedIn.push(state.round);
      if (!state.answers) return new Promise(() => {});
      session.silentRounds = 0;
      return Promise.resolve();
    },
  };
  const rounds = async (count, changes = {}) => {
    Object.assign(state, changes);
    for (const last = state.round + count; state.round < last; state.round++) {
      rollCall.call([session], () => state.attention);
      if (state.attention === 'proven' && state.answers) session.silentRounds = 0;
      await Promise.resolve();
    }
    return seen;
  };
  return { rollCall, rounds };
}

test("at rest a follower asks a switch every 4 s, which is sooner than Open vSwitch's own 5 s", async () => {
  expect(await oneSwitch().rounds(20)).toEqual({ askedIn: [0, 8, 16], closedIn: undefined, reported: 3 });
});

test('after news it is asked in the next round', async () => {
  const { rollCall, rounds } = oneSwitch();
  await rounds(3);
  rollCall.alert();
  expect((await rounds(5)).askedIn).toEqual([0, 3]);
});

test('one that does not answer is asked in each round, and has 3 s from the first', async () => {
  const { rounds } = oneSwitch();
  await rounds(1);
  expect(await rounds(14, { answers: false })).toMatchObject({ askedIn: [0, 8, 9, 10, 11, 12, 13], closedIn: 14 });
});

test('the master asks every 2 s, and closes a dead session 3.5 s after its last answer', async () => {
  const { rounds } = oneSwitch();
  expect((await rounds(9, { attention: 'idle' })).askedIn).toEqual([0, 4, 8]);
  expect(await rounds(7, { answers: false })).toMatchObject({ askedIn: [0, 4, 8, 12, 13, 14], closedIn: 15 });
});

test('if news explains the silence, the master gives the whole 3 s from its request', async () => {
  const { rollCall, rounds } = oneSwitch();
  await rounds(1, { attention: 'idle' });
  await rounds(5, { answers: false });
  rollCall.alert();
  expect((await rounds(5)).closedIn).toBe(10);
});

test('LLDP stands in for the echo, and silence counts from the first round without it', async () => {
  const { rounds } = oneSwitch();
  expect(await rounds(12, { attention: 'proven' })).toMatchObject({ askedIn: [0], reported: 13 });
  await rounds(1, { answers: false });
  expect(await rounds(6, { attention: 'echo' })).toMatchObject({ closedIn: 18 });
});

test('one that is held back is neither asked nor given up', async () => {
  const seen = await oneSwitch().rounds(20, { attention: 'held-back', answers: false });
  expect(seen).toEqual({ askedIn: [], closedIn: undefined, reported: 0 });
});
