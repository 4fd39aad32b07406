import { z } from 'zod';
import { SchemeError } from '../../../schemes/loading/scheme-source.js';
import { schemeOf, schemes } from '../../../schemes/registry.js';
import type { Scheme } from '../../../schemes/scheme.js';
import { readSchemeFile } from '../../own-scheme/scheme-file.js';
import { tryScheme } from '../../own-scheme/trial.js';
import { findIgnoringCase, KeyError, quote, suggest } from '../document/key-error.js';
import { parseShape, type Spelling } from '../document/shape.js';
import type { Scenario } from '../scenario.js';
import { EXTERNAL } from './external-options.js';

export const DEFAULT_SCHEME = 'hhc';

const mode = z.enum(['replication', 'protection', 'restoration', 'none']);

export const schemeKeys = z.object({
  scheme: z
    .string({ error: "a scheme's name such as hhc, or a file such as ./mine.ts" })
    .trim()
    .default(DEFAULT_SCHEME)
    .meta({
      description: `The bootstrapping scheme: a built-in one, a file or package of your own, or ${EXTERNAL} for your own controller.`,
      examples: [...schemes.keys(), EXTERNAL, './scheme.ts'],
    }),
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

type Choice = Pick<Scenario, 'scheme' | 'schemeFile' | 'options' | 'resilience'>;
type Written = z.output<typeof schemeKeys>;

export function readScheme(written: Written, replicas: number, folder: string, spelling: Spelling): Choice {
  try {
    const found = findScheme(written.scheme, folder);
    const settings = readSettings(schemeOf(found), written, replicas, spelling);
    if (found.schemeFile) tryScheme(found.schemeFile, settings, replicas);
    return { ...found, ...settings };
  } catch (error) {
    throw error instanceof SchemeError ? new KeyError(['scheme'], error.message) : error;
  }
}

function findScheme(text: string, folder: string): Pick<Scenario, 'scheme' | 'schemeFile'> {
  const builtIn = findIgnoringCase(text, schemes.keys());
  if (builtIn) return { scheme: builtIn };
  const schemeFile = readSchemeFile(text, folder);
  if (schemeFile) return { scheme: schemeFile.name, schemeFile };
  throw new KeyError(
    ['scheme'],
    `unknown scheme ${quote(text)}. ${suggest(text, [...schemes.keys(), EXTERNAL])} ` +
      'A scheme of your own is a file such as ./mine.ts, or an installed package.',
  );
}

function readSettings(scheme: Scheme, written: Written, replicas: number, spelling: Spelling) {
  const options = parseShape(scheme.options, written.options, ['options'], spelling);

  const asked = typeof written.resilience === 'string' ? { mode: written.resilience } : written.resilience;
  const mode = asked.mode ?? scheme.defaultResilience.mode;
  const usualK = mode === scheme.defaultResilience.mode ? scheme.defaultResilience.k : mode === 'none' ? 0 : 1;
  const resilience = { mode, k: asked.k ?? usualK };
  if (mode === 'none' && resilience.k > 0) {
    throw new KeyError(['resilience', 'k'], 'the mode none survives no failure. Leave k out, or choose another mode.');
  }

  const refusal = scheme.refuse({ replicas, resilience });
  if (refusal !== undefined) {
    const controllersAreFine = scheme.refuse({ replicas, resilience: scheme.defaultResilience }) === undefined;
    throw new KeyError([controllersAreFine ? 'resilience' : 'controllers'], refusal);
  }
  return { options, resilience };
}
