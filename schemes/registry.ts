import { dhcp43 } from './dhcp43/dhcp43.js';
import { hhc } from './hhc/hhc.js';
import { hsw } from './hsw/hsw.js';
import { ibab } from './ibab/ibab.js';
import { ownScheme, type SchemeFile } from './loading/own-scheme.js';
import { outOfBand } from './out-of-band/out-of-band.js';
import type { Scheme } from './scheme.js';
import { wave } from './wave/wave.js';

export type { SchemeFile };

const all: Scheme[] = [hhc, hsw, dhcp43, ibab, wave, outOfBand];

export const schemes: ReadonlyMap<string, Scheme> = new Map(all.map((scheme) => [scheme.name, scheme]));

export function schemeNamed(name: string): Scheme {
  const scheme = schemes.get(name);
  if (!scheme) throw new Error(`there is no scheme named ${name}`);
  return scheme;
}

/** The scheme that a scenario names: a built-in one, or the user's own. */
export function schemeOf({ scheme, schemeFile }: { scheme: string; schemeFile?: SchemeFile }): Scheme {
  if (!schemeFile) return schemeNamed(scheme);
  const own = ownScheme(schemeFile.code).scheme;
  const { agentCode } = schemeFile;
  return agentCode === undefined ? own : { ...own, boot: (mac, options) => ({ ...own.boot(mac, options), agentCode }) };
}
