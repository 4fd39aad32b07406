import { z } from 'zod';
import { FAULT_KINDS } from '../scenario/change.js';

export const MOST_RUNS = 100_000;

export const DATAPATHS = ['kernel', 'userspace'] as const;

/** All that decides what a soak draws. */
export const soakSettings = z.object({
  seed: z.int().nonnegative(),
  schemes: z.array(z.string()).min(1),
  maxSwitches: z.int(),
  steps: z.int(),
  faults: z.array(z.enum(FAULT_KINDS)).min(1),
  /** Those that each scheme's runs take turns with. None leaves it to the backend, as in a folder from an older ibctl. */
  datapaths: z.array(z.enum(DATAPATHS)).default([]),
  /** `KEY=VALUE`, for every scenario. */
  set: z.array(z.string()),
});

export type SoakSettings = z.output<typeof soakSettings>;
