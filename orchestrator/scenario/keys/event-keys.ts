import { z } from 'zod';
import { duration } from '../../../protocols/duration.js';
import { FAULT_KINDS, USUAL_FLAP } from '../change.js';
import { MAX_EVENTS } from '../limits.js';
import { switchName } from '../switch-names.js';
import { pingKey, runKey } from './action-keys.js';
import { bandwidthOr, impairmentKeys, linkName as link } from './link-units.js';

const controller = z.string({ error: "a controller's name, such as C1" });

const random = z.literal('random');

const newSwitch = z.strictObject({
  name: switchName,
  links: z.array(switchName, { error: 'a list of switches, such as [S3, S12]' }),
});

const direction = z.strictObject({ from: switchName, to: switchName, cable: z.int().min(1).optional() });

const linkSet = z.strictObject(
  { link, bandwidth: bandwidthOr('unlimited').optional(), ...impairmentKeys },
  { error: 'a link with what to set, such as {link: [S2, S3], loss: 30%}' },
);

const linkFlap = z.strictObject(
  {
    link,
    period: duration(10, 600_000)
      .default(USUAL_FLAP.periodMs)
      .describe('The length of one flap. The link is down for the first half, and up for the second.'),
    times: z.int().min(1).max(1000).default(USUAL_FLAP.times),
  },
  { error: 'a link and how it flaps, such as {link: [S2, S3], period: 200ms, times: 10}' },
);

const changeKeys = z
  .strictObject(
    {
      'link-down': z
        .union([link, random], {
          error: 'two switches such as [S2, S3], [S2, S3, 2] for the second of their cables, or random',
        })
        .describe('The link loses carrier.'),
      'link-up': link.describe('Ends a link-down or a link-silent.'),
      'link-silent': z
        .union([link, direction, random], {
          error: 'two switches such as [S2, S3], {from: S2, to: S3} for one direction, or random',
        })
        .describe('The carrier stays, and every frame is lost, in both directions or in one.'),
      'link-set': linkSet.describe("Changes a link's delay, jitter, loss or bandwidth."),
      'link-flap': linkFlap.describe('The link loses and regains carrier several times.'),
      'add-link': z
        .tuple([switchName, switchName], { error: 'two switches, such as [S2, S9]' })
        .describe('Plugs in a new cable.'),
      'switch-down': switchName.describe('The switch, or a random one, loses power.'),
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
  'every-link-one-way': 'link-one-way',
  'every-link-lossy': 'link-lossy',
  'every-link-flap': 'link-flap',
  'every-switch': 'switch-down',
} as const;

const randomCampaign = z.strictObject({
  random: z.int().min(2).max(MAX_EVENTS).describe('How many faults and repairs.'),
  faults: z
    .union([z.literal('all'), z.array(z.enum(FAULT_KINDS)).min(1)], {
      error: `all, or a list of ${FAULT_KINDS.join(', ')}`,
    })
    .optional()
    .describe('The kinds of fault to draw from. Default: link-down, link-silent, switch-down and controller-down.'),
});

export const eventKeys = changeKeys
  .extend({
    together: z.array(changeKeys).min(1).describe('Several changes at the same moment.'),
    campaign: z
      .union([z.enum(Object.keys(CAMPAIGNS) as (keyof typeof CAMPAIGNS)[]), randomCampaign], {
        error: `${Object.keys(CAMPAIGNS).join(', ')} or {random: 100}`,
      })
      .describe('Fails and repairs every link or switch in turn, or as many as given, drawn from the seed.'),
    'random-fault': z
      .strictObject({ within: duration() }, { error: 'a time span, such as {within: 1s}' })
      .describe('One failure during the bootstrap. The seed decides which, and when.'),
    ping: pingKey,
    run: runKey,
    wait: duration().describe('Does nothing for this long.'),
    at: duration().describe(
      'When the event happens, counted from the first switch observed. It does not wait for the network to settle.',
    ),
  })
  .partial();

export const eventsKey = z
  .array(eventKeys, { error: 'a list, with "- " before each event' })
  .default([])
  .describe('What happens after the bootstrap, in order. Each waits until the network has settled.');

export type WrittenChange = z.output<typeof changeKeys>;
export type WrittenEvent = z.output<typeof eventKeys>;
