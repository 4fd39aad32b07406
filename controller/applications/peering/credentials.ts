import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import type { PeeringConfig } from '../../../protocols/peering.js';

/** Who this controller is, and whom it trusts. */
export class Credentials {
  readonly id: number;
  readonly privateKey: KeyObject;
  readonly trusted: ReadonlyMap<number, KeyObject>;

  constructor(private readonly config: Pick<PeeringConfig, 'id' | 'privateKey' | 'trusted'>) {
    this.id = config.id;
    this.privateKey = createPrivateKey(config.privateKey);
    // With its own key among them, it knows its own hello when that comes back over a link inside the domain.
    this.trusted = new Map([
      ...config.trusted.map(({ id, publicKey }) => [id, createPublicKey(publicKey)] as const),
      [config.id, createPublicKey(this.privateKey)],
    ]);
  }

  nameOf(id: number): string {
    return this.config.trusted.find((domain) => domain.id === id)?.name ?? `#${id}`;
  }

  idOf(name: string): number | undefined {
    return this.config.trusted.find((domain) => domain.name === name)?.id;
  }
}
