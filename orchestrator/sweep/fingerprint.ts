import { createHash } from 'node:crypto';
import { scenarioDocument } from '../scenario/document/document.js';
import type { Scenario } from '../scenario/scenario.js';

/** Raise it when a scenario's document gains a key or changes a default, for then an unchanged file hashes anew. */
export const FINGERPRINT_VERSION = 3;

/** All that decides a case's runs, wherever its files lie. */
export function settingsOf(scenario: Scenario): Record<string, unknown> {
  return { ...scenarioDocument(scenario), name: null, scheme: scenario.schemeFile?.digest ?? scenario.scheme };
}

interface Identity {
  readonly seedName: string;
  readonly repetitions: number;
  readonly scenario: Scenario;
  readonly isPaired: boolean;
  readonly stem?: string;
}

export function fingerprintOf(cases: readonly Identity[]): string {
  const identity = cases.map(({ seedName, repetitions, scenario, isPaired, stem }) => [
    seedName,
    repetitions,
    settingsOf(scenario),
    ...(isPaired ? ['paired'] : []),
    ...(stem ? [stem] : []),
  ]);
  return createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 16);
}
