import { z } from 'zod';
import { KeyError } from '../document/key-error.js';
import { MAX_SLOWDOWN } from '../limits.js';
import type { LabSettings } from '../scenario.js';

/** Fitted to small labs in real time, by `npm run bench -- price`. */
export const DEFAULT_SYSTEM_CALL_US = 30;

const PRICE = /^(\d+(?:\.\d+)?|\.\d+)\s*([nNuUµμmM])[sS]$/;
const factor = `auto, or a number from 1 (real time) to ${MAX_SLOWDOWN}`;
const price = 'a duration from 100ns to 10ms with its unit, such as 10us';

function toMicroseconds(text: string): number {
  const [, amount, prefix = ''] = PRICE.exec(text) ?? [];
  return Math.round(Number(amount) * ({ n: 1, m: 1e6 }[prefix.toLowerCase()] ?? 1e3)) / 1000;
}

/** The keys that say what kind of lab a scenario needs. */
export const labKeys = z.object({
  slowdown: z
    .union([z.literal('auto'), z.number().min(1, { error: factor }).max(MAX_SLOWDOWN, { error: factor })], {
      error: factor,
    })
    .default('auto')
    .describe(
      "Under netns and docker, how many times slower than real time the lab's clock runs. A number rules out uml.",
    ),
  datapath: z
    .enum(['kernel', 'userspace'])
    .optional()
    .describe('Where Open vSwitch forwards frames. Default: kernel under uml; the other backends have only userspace.'),
  cpu: z
    .strictObject(
      {
        systemCall: z
          .string({ error: price })
          .trim()
          .regex(PRICE, { error: price, abort: true })
          .refine((text) => toMicroseconds(text) >= 0.1 && toMicroseconds(text) <= 10_000, { error: price })
          .transform(toMicroseconds)
          .describe(`The lab time that a program waits for each system call. Default: ${DEFAULT_SYSTEM_CALL_US}us.`),
      },
      { error: 'the price of computing, such as {systemCall: 10us}' },
    )
    .optional()
    .describe('Under uml, how much lab time computing takes.'),
});

/** The key of a scenario that only the uml backend can honour, if it has one. */
export function keyThatNeedsUml({ datapath, systemCallUs }: LabSettings): 'datapath' | 'cpu' | undefined {
  return datapath === 'kernel' ? 'datapath' : systemCallUs === undefined ? undefined : 'cpu';
}

export function readLabSettings({ slowdown, datapath, cpu }: z.output<typeof labKeys>): LabSettings {
  const settings = { slowdown, ...(datapath && { datapath }), ...(cpu && { systemCallUs: cpu.systemCall }) };
  const key = keyThatNeedsUml(settings);
  if (key && slowdown !== 'auto') {
    throw new KeyError(
      [key],
      `this needs the uml backend, and "slowdown: ${slowdown}" needs netns or docker. Remove one of the two.`,
    );
  }
  return settings;
}

export function labDocument({ slowdown, datapath, systemCallUs }: LabSettings): Record<string, unknown> {
  const cpu = systemCallUs === undefined ? undefined : { systemCall: `${systemCallUs}us` };
  return { slowdown, ...(datapath && { datapath }), ...(cpu && { cpu }) };
}
