import { z } from 'zod';
import { duration } from '../../protocols/duration.js';
import { MAX_EVENTS } from './limits.js';
import { switchName } from './switch-names.js';

const link = z.tuple([switchName, switchName, z.int().min(1).optional()], {
  error: 'two switches such as [S2, S3], or [S2, S3, 2] for the second of their cables',
});

const controller = z.string({ error: "a controller's name, such as C1" });

const newSwitch = z.strictObject({
  name: switchName,
  links: z.array(switchName, { error: 'a list of switches, such as [S3, S12]' }),
});

const changeKeys = z
  .strictObject(
    {
      'link-down': link.describe('The link loses carrier.'),
      'link-up': link.describe('Ends a link-down or a link-silent.'),
      'link-silent': link.describe('The carrier stays, and every frame is lost.'),
      'switch-down': switchName.describe('The switch loses power.'),
      'switch-up': switchName.describe('The switch boots from its factory state.'),
      'controller-down': controller.describe('The named controller, or "leader", loses power.'),
      'controller-up': controller.describe('The named controller restarts.'),
      'add-switch': z
        .union([newSwitch, z.array(newSwitch).min(1)], { error: '{name: S17, links: [S3, S12]}, or a list of these' })
        .describe('Plugs in one new switch, or several at once.'),
    },
    { error: 'an event, such as "link-down: [S2, S3]"' },
  )
  .partial();

export const CAMPAIGNS = {
  'every-link': 'link-down',
  'every-link-silent': 'link-silent',
  'every-switch': 'switch-down',
} as const;

export const eventKeys = changeKeys
  .extend({
    together: z.array(changeKeys).min(1).describe('Several changes at the same moment.'),
    campaign: z
      .union(
        [
          z.enum(Object.keys(CAMPAIGNS) as (keyof typeof CAMPAIGNS)[]),
          z.strictObject({ random: z.int().min(2).max(MAX_EVENTS) }),
        ],
        { error: 'every-link, every-link-silent, every-switch or {random: 100}' },
      )
      .describe('Fails and repairs every link or switch in turn, or as many as given, drawn from the seed.'),
    'random-fault': z
      .strictObject({ within: duration() }, { error: 'a time span, such as {within: 1s}' })
      .describe('One failure during the bootstrap. The seed decides which, and when.'),
    wait: duration().describe('Does nothing for this long.'),
    at: duration().describe('When the event happens, from the first switch observed. It then waits for nothing.'),
  })
  .partial();

export const eventsKey = z
  .array(eventKeys, { error: 'a list, with "- " before each event' })
  .max(MAX_EVENTS)
  .default([])
  .describe('What happens after the bootstrap, in order. Each waits until the network has settled.');

export type WrittenChange = z.output<typeof changeKeys>;
export type WrittenEvent = z.output<typeof eventKeys>;
