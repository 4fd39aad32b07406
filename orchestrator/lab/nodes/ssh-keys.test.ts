import ssh2 from 'ssh2';
import { expect, test } from 'vitest';
import { generateSshKeys } from './ssh-keys.js';

test('ssh2 reads every key, also those that begin with a zero byte', () => {
  let zeroLed = 0;
  while (zeroLed < 2) {
    const keys = generateSshKeys();
    const publicKey = ssh2.utils.parseKey(keys.authorizedKey);
    const signature = ssh2.utils.parseKey(keys.privateKey).sign('challenge');
    expect(publicKey.verify('challenge', signature)).toBe(true);
    if (publicKey.getPublicSSH().at(-32) === 0) zeroLed++;
  }
});
