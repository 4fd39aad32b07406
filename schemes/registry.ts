import { DEFAULT_TIMERS, type Timers } from '../protocols/timers.js';
import type { AgentSettings } from './agents/run-agent.js';
import { amaru } from './amaru/amaru.js';
import { dhcp43 } from './dhcp43/dhcp43.js';
import { hhc } from './hhc/hhc.js';
import { hsw } from './hsw/hsw.js';
import { ibab } from './ibab/ibab.js';
import { ownScheme, type SchemeFile } from './loading/own-scheme.js';
import { outOfBand } from './out-of-band/out-of-band.js';
import type { Scheme } from './scheme.js';
import { wave } from './wave/wave.js';

export type { SchemeFile };

const all: Scheme[] = [hhc, hsw, dhcp43, ibab, amaru, wave, outOfBand];

export const schemes: ReadonlyMap<string, Scheme> = new Map(all.map((scheme) => [scheme.name, scheme]));

export function schemeNamed(name: string): Scheme {
  const scheme = schemes.get(name);
  if (!scheme) throw new Error(`there is no scheme named ${name}`);
  return scheme;
}

/** What a scenario says that concerns its scheme. */
interface Choice {
  readonly scheme: string;
  readonly schemeFile?: SchemeFile;
  readonly seed?: number;
  readonly timers?: Timers;
}

/** Adds to each switch's factory state what starts an agent from `defineAgent`. */
function withAgentProgram(
  scheme: Scheme,
  program: readonly string[],
  { seed = 0, timers = DEFAULT_TIMERS }: Choice,
): Scheme {
  return {
    ...scheme,
    boot(mac, options) {
      const boot = scheme.boot(mac, options);
      const { dhcp, inBandRules, tls } = boot;
      const settings: AgentSettings = { mac, options, seed, flowCacheMs: timers.flowCache, dhcp, inBandRules, tls };
      return { ...boot, agent: [...program, JSON.stringify(settings)] };
    },
  };
}

/** The scheme that a scenario names: a built-in one, or the user's own. */
export function schemeOf(scenario: Choice): Scheme {
  const { scheme: name, schemeFile } = scenario;
  if (!schemeFile) {
    const scheme = schemeNamed(name);
    return scheme.agent ? withAgentProgram(scheme, ['schemes/loading/in-switch.js', name], scenario) : scheme;
  }
  const own = ownScheme(schemeFile.code).scheme;
  const { agentCode, definesAgent } = schemeFile;
  if (agentCode === undefined) return own;
  const scheme: Scheme = { ...own, boot: (mac, options) => ({ ...own.boot(mac, options), agentCode }) };
  return definesAgent ? withAgentProgram(scheme, ['agent'], scenario) : scheme;
}
