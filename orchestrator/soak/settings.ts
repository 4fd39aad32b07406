import { z } from 'zod';
import { FAULT_KINDS } from '../scenario/change.js';

export const MOST_RUNS = 100_000;

/** All that decides what a soak draws. */
export const soakSettings = z.object({
  seed: z.int().nonnegative(),
  schemes: z.array(z.string()).min(1),
  maxSwitches: z.int(),
  steps: z.int(),
  faults: z.array(z.enum(FAULT_KINDS)).min(1),
  /** `KEY=VALUE`, for every scenario. */
  set: z.array(z.string()),
});

export type SoakSettings = z.output<typeof soakSettings>;
