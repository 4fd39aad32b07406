import { generateKeyPairSync } from 'node:crypto';

export interface SshKeys {
  /** The controllers' key, in OpenSSH's format. */
  readonly privateKey: string;
  /** Its public half, as a line of `authorized_keys`. */
  readonly authorizedKey: string;
  /** The switches' key, in Dropbear's format. */
  readonly hostKeyFile: Buffer;
  /** Its public half: the blob of RFC 8709, in base64. */
  readonly switchHostKey: string;
}

const KEY_TYPE = 'ssh-ed25519';

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

/** SSH's `string` type: each value behind its length. */
function strings(...values: (string | Buffer)[]): Buffer {
  return Buffer.concat(values.flatMap((value) => [uint32(Buffer.byteLength(value)), Buffer.from(value)]));
}

function generateEd25519(): { publicKey: Buffer; secret: Buffer } {
  const pair = generateKeyPairSync('ed25519', {
    publicKeyEncoding: { type: 'spki', format: 'der' },
    privateKeyEncoding: { type: 'pkcs8', format: 'der' },
  });
  const publicKey = pair.publicKey.subarray(-32);
  return { publicKey, secret: Buffer.concat([pair.privateKey.subarray(-32), publicKey]) };
}

/** Follows OpenSSH's PROTOCOL.key. ssh2 has a generator, but it mangles the keys that begin with a zero byte. */
function openSshPrivateKey(publicKey: Buffer, secret: Buffer): string {
  const checkNumbers = Buffer.alloc(8);
  const unpadded = Buffer.concat([checkNumbers, strings(KEY_TYPE, publicKey, secret, '')]);
  const padding = Buffer.from([1, 2, 3, 4, 5, 6, 7].slice(0, -unpadded.length & 7));
  const body = Buffer.concat([
    Buffer.from('openssh-key-v1\0'),
    strings('none', 'none', ''),
    uint32(1),
    strings(strings(KEY_TYPE, publicKey), Buffer.concat([unpadded, padding])),
  ]);
  const lines = body.toString('base64').replace(/.{1,70}/g, '$&\n');
  return `-----BEGIN OPENSSH PRIVATE KEY-----\n${lines}-----END OPENSSH PRIVATE KEY-----\n`;
}

export function generateSshKeys(): SshKeys {
  const client = generateEd25519();
  const host = generateEd25519();
  return {
    privateKey: openSshPrivateKey(client.publicKey, client.secret),
    authorizedKey: `${KEY_TYPE} ${strings(KEY_TYPE, client.publicKey).toString('base64')}`,
    hostKeyFile: strings(KEY_TYPE, host.secret),
    switchHostKey: strings(KEY_TYPE, host.publicKey).toString('base64'),
  };
}
