import { duration } from '../../protocols/duration.js';
import { schemeOf } from '../../schemes/registry.js';
import { EXTERNAL, externalOptions } from './keys/external-options.js';
import type { Scenario } from './scenario.js';

/** The separate network that carries a scenario's control traffic, if it is out of band. */
export function managementOf(scenario: Scenario): { readonly delayMs: number } | undefined {
  if (scenario.scheme !== EXTERNAL) return schemeOf(scenario).management?.(scenario.options);
  const { outOfBand, managementDelay = '0ms' } = externalOptions.parse(scenario.options);
  return outOfBand ? { delayMs: duration().parse(managementDelay) } : undefined;
}
