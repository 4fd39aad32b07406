import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import tls from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { decode, MessageStream } from '../../protocols/openflow/codec.js';
import { Session } from './session.js';

test('a switch that speaks only OpenFlow 1.0 is told so before the connection ends', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const oldSwitch = connect(server.address().port, '127.0.0.1');
  oldSwitch.write(Buffer.from('0100000800000007', 'hex'));
  const [socket] = await once(server, 'connection');

  await expect(new Session(socket).handshake()).rejects.toThrow('does not speak OpenFlow 1.3');
  const last = new MessageStream().push(Buffer.concat(await oldSwitch.toArray())).at(-1);
  expect(decode(last)).toMatchObject({ xid: 7, reply: { type: 'error', errorType: 0, code: 0 } });
});

test('a session over TLS ends with a reset too, and leaves no half-closed connection behind', async () => {
  const psk = Buffer.alloc(32, 1);
  const server = tls.createServer({ pskCallback: () => psk }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const accepted = Promise.all([once(server, 'secureConnection'), once(server, 'connection')]);
  const client = { pskCallback: () => ({ psk, identity: 'S1' }), checkServerIdentity: () => undefined };
  const farEnd = tls.connect(server.address().port, '127.0.0.1', client).resume();
  const [[socket], [transport]] = await accepted;

  const session = new Session(socket, transport);
  session.send({ type: 'hello' });
  await once(farEnd, 'data');
  session.close('the switch is cut off');
  expect(await once(farEnd, 'error')).toMatchObject([{ code: 'ECONNRESET' }]);
  expect(await session.closed).toBe('the switch is cut off');
});
