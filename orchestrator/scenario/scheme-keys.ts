import { z } from 'zod';
import { schemeNamed, schemes } from '../../schemes/registry.js';
import { KeyError } from './key-error.js';
import type { Scenario } from './scenario.js';
import { parseShape } from './shape.js';

export const DEFAULT_SCHEME = 'hhc';

const mode = z.enum(['replication', 'protection', 'restoration', 'none']);

export const schemeKeys = z.object({
  scheme: z
    .enum([...schemes.keys()])
    .default(DEFAULT_SCHEME)
    .describe('The bootstrapping scheme.'),
  options: z.record(z.string(), z.unknown()).default({}).describe("The scheme's own options."),
  resilience: z
    .union(
      [
        mode,
        z.strictObject({
          mode: mode.optional(),
          k: z.int().min(0).max(4).optional().describe('Failures to survive at once.'),
        }),
      ],
      { error: 'a mode such as none, or {mode: replication, k: 1}' },
    )
    .default({})
    .describe("How control paths survive failures. Default: the scheme's own mode, with k = 1."),
});

export function readScheme(
  written: z.output<typeof schemeKeys>,
  replicas: number,
): Pick<Scenario, 'scheme' | 'options' | 'resilience'> {
  const scheme = schemeNamed(written.scheme);
  const options = parseShape(scheme.options, written.options, ['options']);

  const asked = typeof written.resilience === 'string' ? { mode: written.resilience } : written.resilience;
  const mode = asked.mode ?? scheme.defaultResilience.mode;
  const resilience = { mode, k: asked.k ?? (mode === 'none' ? 0 : 1) };
  if (mode === 'none' && resilience.k > 0) {
    throw new KeyError(['resilience', 'k'], 'the mode none survives no failure. Leave k out, or choose another mode.');
  }

  const refusal = scheme.refuse({ replicas, resilience });
  if (refusal !== undefined) {
    const controllersAreFine = scheme.refuse({ replicas, resilience: scheme.defaultResilience }) === undefined;
    throw new KeyError([controllersAreFine ? 'resilience' : 'controllers'], refusal);
  }
  return { scheme: written.scheme, options, resilience };
}
