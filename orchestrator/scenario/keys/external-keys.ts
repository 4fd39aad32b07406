import { accessSync, constants } from 'node:fs';
import { resolve } from 'node:path';
import { findIgnoringCase, KeyError } from '../document/key-error.js';
import { parseShape, type Spelling } from '../document/shape.js';
import { isFile } from '../document/source-document.js';
import type { Scenario } from '../scenario.js';
import { EXTERNAL, externalOptions } from './external-options.js';

const OWN_BUSINESS = 'is up to the controller that you run, and its command line or files set it';
const NEEDS_OURS = "needs ibctl's own controller";

/** The keys that only ibctl's controller acts on, each with the reason. */
export const BUILT_IN_KEYS = {
  resilience: OWN_BUSINESS,
  leader: OWN_BUSINESS,
  electionTimeout: OWN_BUSINESS,
  timers: OWN_BUSINESS,
  queuing: NEEDS_OURS,
  bfd: NEEDS_OURS,
  domains: NEEDS_OURS,
  domainTree: NEEDS_OURS,
  peering: NEEDS_OURS,
} as const;

export function isExternal(scheme: string): boolean {
  return findIgnoringCase(scheme, [EXTERNAL]) !== undefined;
}

/** Refuses what would have no effect, so that nobody believes to have measured it. */
export function refuseBuiltInKeys(document: Readonly<Record<string, unknown>>): void {
  for (const [key, reason] of Object.entries(BUILT_IN_KEYS)) {
    const written = findIgnoringCase(key, Object.keys(document));
    if (written !== undefined && document[written] !== false) {
      throw new KeyError([written], `with "scheme: ${EXTERNAL}", ${key} has no effect: it ${reason}. Remove this key.`);
    }
  }
}

export function readExternal(
  written: unknown,
  folder: string,
  spelling: Spelling,
): Pick<Scenario, 'scheme' | 'options' | 'resilience'> {
  const options = parseShape(externalOptions, written, ['options'], spelling);
  const rules = options.switch.rules && resolve(folder, options.switch.rules);
  if (rules && !isReadable(rules)) {
    throw new KeyError(['options', 'switch', 'rules'], `there is no readable file ${rules}. Check the path.`);
  }
  if (options.managementDelay !== undefined && !options.outOfBand) {
    throw new KeyError(['options', 'managementDelay'], 'there is no management network. Add "outOfBand: true".');
  }
  if (options.switch.openflow !== undefined && options.switch.openflow15) {
    throw new KeyError(
      ['options', 'switch', 'openflow15'],
      '"openflow" makes switches offer only one version, so "openflow15" cannot add another. Remove one of the two.',
    );
  }
  return { scheme: EXTERNAL, options, resilience: { mode: 'none', k: 0 } };
}

function isReadable(path: string): boolean {
  try {
    accessSync(path, constants.R_OK);
    return isFile(path);
  } catch {
    return false;
  }
}

/** Refuses what the rest of a scenario asks for and the lab cannot know of someone else's controller. */
export function checkExternal(
  { events, domains }: Scenario,
  written: { traffic?: { recovery?: string } | null },
): void {
  if (written.traffic?.recovery) {
    throw new KeyError(
      ['traffic', 'recovery'],
      `with "scheme: ${EXTERNAL}", recovery ${OWN_BUSINESS}. Remove this key.`,
    );
  }
  if (domains.length > 0)
    throw new KeyError(['topology'], `a network of domains ${NEEDS_OURS}. Choose another topology.`);
  for (const [index, event] of events.entries()) {
    const changes = event.kind === 'together' ? event.changes : [event];
    if (changes.some((change) => 'controller' in change && change.controller === 'leader')) {
      throw new KeyError(
        ['events', index],
        'the lab cannot tell which external controller leads. Name one, such as C1.',
      );
    }
  }
}
