import { createHash } from 'node:crypto';

/** 48 bits that depend on the seed and the purpose alone, and not on the order in which a lab is built. */
export const drawFor = (seed: number, purpose: string): number =>
  createHash('sha256').update(`${seed} ${purpose}`).digest().readUIntBE(0, 6);
