import type { Lab } from '../lab.js';
import type { Certificates, Credentials } from './certificates.js';
import { generateSshKeys } from './ssh-keys.js';

/** The keys of one lab. Certificates are made when a switch first needs one, since their library is slow to load. */
export class Keyring {
  readonly ssh = generateSshKeys();
  private certificates: Promise<Certificates> | undefined;

  async switchCredentials(name: string): Promise<Credentials> {
    this.certificates ??= import('./certificates.js').then(({ createCertificates }) => createCertificates());
    return (await this.certificates).forSwitch(name);
  }

  async controllerKeys(): ReturnType<Lab['controllerKeys']> {
    const ssh = { privateKey: this.ssh.privateKey, switchHostKey: this.ssh.switchHostKey };
    return this.certificates ? { ssh, tls: (await this.certificates).controller } : { ssh };
  }
}
