import { z } from '../index.js';

export const options = z.strictObject({
  labels: z.int().min(1).max(16).default(8).describe('The most labels that a switch keeps.'),
  sharedFields: z
    .int()
    .min(1)
    .max(40)
    .default(3)
    .describe('A switch keeps no two labels that begin with this many equal fields.'),
  withdrawalMs: z
    .int()
    .min(1)
    .max(60_000)
    .default(100)
    .describe('How long a switch takes no label that begins with a withdrawn one.'),
  refreshMs: z.int().min(20).max(60_000).default(500).describe('How often offers and reports are repeated.'),
});

export type Options = z.output<typeof options>;
