import { dhcp43 } from './dhcp43/dhcp43.js';
import { hhc } from './hhc/hhc.js';
import type { Scheme } from './scheme.js';

const all: Scheme[] = [hhc, dhcp43];

export const schemes: ReadonlyMap<string, Scheme> = new Map(all.map((scheme) => [scheme.name, scheme]));

export function schemeNamed(name: string): Scheme {
  const scheme = schemes.get(name);
  if (!scheme) throw new Error(`there is no scheme named ${name}`);
  return scheme;
}
