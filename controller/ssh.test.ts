import { once } from 'node:events';
import ssh2 from 'ssh2';
import { afterAll, expect, test } from 'vitest';
import { generateSshKeys } from '../orchestrator/lab/nodes/ssh-keys.js';
import { sshRunner } from './ssh.js';

const [lab, host] = [generateSshKeys(), generateSshKeys()];
const hostKey = host.authorizedKey.split(' ')[1];
const commands = [];

const server = new ssh2.Server({ hostKeys: [host.privateKey] }, (client) => {
  client.on('error', () => {}).on('authentication', (attempt) => attempt.accept());
  client.on('session', (accept) =>
    accept().on('exec', (start, _, { command }) => {
      commands.push(command);
      const channel = start();
      channel.write('output');
      channel.exit(command === 'false' ? 1 : 0);
      channel.end();
    }),
  );
});
await once(server.listen(0, '127.0.0.1'), 'listening');
afterAll(() => server.close());

const runTrusting = (switchHostKey, command) =>
  sshRunner({ privateKey: lab.privateKey, switchHostKey }, server.address().port)('127.0.0.1', command);

test("runs a command on a switch with the lab's host key, and reports its failure", async () => {
  expect(await runTrusting(hostKey, 'true')).toBe('output');
  await expect(runTrusting(hostKey, 'false')).rejects.toThrow(/exit code 1/);
});

test('sends nothing to a switch with another host key', async () => {
  await expect(runTrusting(lab.switchHostKey, 'secret')).rejects.toThrow(/Host denied/);
  expect(commands).not.toContain('secret');
});
