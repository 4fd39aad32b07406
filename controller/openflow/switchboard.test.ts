import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { DEFAULT_TIMERS } from '../../protocols/timers.js';
import { Session } from './session.js';
import { Switchboard } from './switchboard.js';

const SWITCH = '02:00:00:00:00:07';
/** The answer to a session's second message, which is its features request. */
const FEATURES = Buffer.from(`04060020000000020000${SWITCH.replaceAll(':', '')}${'00'.repeat(16)}`, 'hex');

async function switchboardWithTwoCalls() {
  const events = [];
  const log = ({ event }) => events.push(event);
  const switchboard = new Switchboard(
    log,
    () => true,
    DEFAULT_TIMERS,
    () => {},
  );
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const call = async () => {
    const farEnd = connect(server.address().port, '127.0.0.1').on('error', () => {});
    onTestFinished(() => void farEnd.destroy());
    const [socket] = await once(server, 'connection');
    const session = new Session(socket);
    void switchboard.accept(session);
    await once(farEnd, 'data');
    const answer = async () => {
      farEnd.write(FEATURES);
      await expect.poll(() => session.id).toBe(SWITCH);
    };
    return { session, answer };
  };
  return { switchboard, events, older: await call(), newer: await call() };
}

test('a switch that connects anew ends its earlier session', async () => {
  const { switchboard, events, older, newer } = await switchboardWithTwoCalls();
  await older.answer();
  await newer.answer();
  expect(await older.session.closed).toBe('the switch connected anew');
  expect(switchboard.sessions.get(SWITCH)).toBe(newer.session);
  expect(events).toEqual(['session-up', 'session-down', 'session-up']);
});

test('an older connection whose handshake comes late leaves the session alone', async () => {
  const { switchboard, events, older, newer } = await switchboardWithTwoCalls();
  await newer.answer();
  await older.answer();
  expect(switchboard.sessions.get(SWITCH)).toBe(newer.session);
  expect([older.session.open, newer.session.open]).toEqual([false, true]);
  expect(events).toEqual(['session-up']);
});
