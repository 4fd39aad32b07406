import { isDeepStrictEqual } from 'node:util';
import { type ZodType, z } from 'zod';
import { parseExtensions } from '../../protocols/openflow/extensions.js';
import { FIELDS, type Field, toBits } from '../../protocols/openflow/fields.js';
import { ownScheme, type SchemeFile } from '../../schemes/loading/own-scheme.js';
import { misfit } from '../../schemes/loading/shapes.js';
import { CONTROLLERS_COOKIE_BITS, Cookie, LAST_BOOT_METER } from '../../schemes/plan.js';
import type { SchemeSettings } from '../../schemes/scheme.js';
import { viewOf } from '../../schemes/test-views.js';
import { finishesWithin } from './time-limit.js';

const whole = (bits: number) =>
  z
    .int()
    .min(0)
    .max(Math.min(2 ** bits - 1, Number.MAX_SAFE_INTEGER));

function isAddress(field: Field, text: string): boolean {
  try {
    toBits(field, text);
    return true;
  } catch {
    return false;
  }
}

function valueShape(field: Field): ZodType {
  if (field.kind === 'vlan') return z.union([whole(12), z.literal('none')]);
  if (field.kind !== 'mac' && field.kind !== 'ip') return whole(field.bits ?? 8 * field.size);
  return z
    .string()
    .refine((text) => isAddress(field, text), `expected ${field.kind === 'ip' ? 'an IPv4' : 'a MAC'} address`);
}

const match = z.strictObject(Object.fromEntries(FIELDS.map((field) => [field.key, valueShape(field).optional()])));

const standardActions = [
  z.strictObject({ kind: z.literal('output'), port: whole(32) }),
  z.strictObject({ kind: z.literal('group'), group: whole(32) }),
  z.strictObject({ kind: z.literal('set-field'), field: match }),
  z.strictObject({ kind: z.literal(['set-ttl', 'set-mpls-ttl']), ttl: whole(8) }),
  z.strictObject({ kind: z.literal('set-queue'), queue: whole(32) }),
  z.strictObject({ kind: z.literal(['dec-ttl', 'push-vlan', 'pop-vlan', 'push-mpls', 'dec-mpls-ttl']) }),
  z.strictObject({ kind: z.literal('pop-mpls'), ethType: whole(16) }),
] as const;
const extension = z.strictObject({ kind: z.literal('extension'), text: z.string() });
const plannedExtension = extension.superRefine(({ text }, context) => {
  try {
    parseExtensions(text);
  } catch (error) {
    context.addIssue((error as Error).message);
  }
});
const actions = z.array(z.discriminatedUnion('kind', [...standardActions, plannedExtension]));

const rule = z.strictObject({
  table: whole(8).optional(),
  priority: whole(16),
  match,
  meter: whole(32).optional(),
  gotoTable: whole(8).optional(),
  idleTimeout: whole(16).optional(),
  hardTimeout: whole(16).optional(),
});
const meter = z.strictObject({ packetsPerSecond: whole(32), burst: whole(32) });
const steps = { step: whole(32).optional(), stepIfNew: whole(32).optional() };

const factoryState = z.strictObject({
  failMode: z.enum(['secure', 'standalone']),
  rstp: z.boolean(),
  inBandRules: z.boolean(),
  rules: z.array(
    rule.extend({
      cookie: z.literal(Cookie.boot, 'expected Cookie.boot'),
      actions: z.array(z.discriminatedUnion('kind', [...standardActions, extension])),
    }),
  ),
  meters: z.array(meter.extend({ id: z.int().min(1).max(LAST_BOOT_METER) })),
  ssh: z.boolean(),
  dhcp: z.enum(['address', 'option-43', 'agent']),
  tls: z.boolean(),
  bfdIntervalMs: z.int().min(1).max(60_000).optional(),
});

const switchPlan = z.object({
  rules: z.array(
    rule.extend({
      ...steps,
      cookie: whole(32).refine(
        (cookie) => (cookie & CONTROLLERS_COOKIE_BITS) === CONTROLLERS_COOKIE_BITS,
        "expected one of the controller's cookies, such as Cookie.scheme",
      ),
      actions,
    }),
  ),
  groups: z.array(
    z.strictObject({
      ...steps,
      id: whole(32),
      type: z.enum(['all', 'select', 'indirect', 'fast-failover']),
      buckets: z.array(z.strictObject({ watchPort: whole(32).optional(), actions })),
    }),
  ),
  meters: z.array(meter.extend({ id: whole(32).min(LAST_BOOT_METER + 1) })),
});

/** Many times what a trial takes, and too short to use up the heap. */
const TRIAL_MS = 1000;
/** A sweep would wait for each of its cases. */
const tooSlow = new WeakSet<SchemeFile>();

/**
 * Boots one switch and plans a small ring on paper, so that a slip such as a misspelt field is named before a lab
 * starts. Left to the run, the field would silently match everything. Throws `SchemeError`.
 *
 * A scheme that does not return in time is left to the run, which can tell a slow plan from an endless one.
 */
export function tryScheme(file: SchemeFile, settings: SchemeSettings, replicas: number): void {
  if (!tooSlow.has(file) && !finishesWithin(TRIAL_MS, () => trial(file, settings, replicas))) tooSlow.add(file);
}

function trial(file: SchemeFile, settings: SchemeSettings, replicas: number): void {
  const { scheme, source } = ownScheme(file.code);
  const check = (member: string, shape: ZodType, value: unknown) => {
    const wrong = misfit(shape, value);
    if (wrong) throw source.fault(member, `in what ${member} returns, ${wrong.text}.`);
  };
  if (!scheme.options.safeParse(settings.options).success)
    throw source.fault('options', 'options must accept its own output, which controllers and replays read again.');

  const placement = Array.from({ length: replicas }, (_, index) => `S${1 + (index % 4)}`);
  const view = viewOf('ring-4', placement);
  const boot = scheme.boot(view.switches[0]?.id ?? '', settings.options);
  check('boot', scheme.agent ? factoryState.extend({ agent: z.array(z.string()) }) : factoryState, boot);
  if (boot.dhcp === 'agent' && !scheme.agent)
    throw source.fault('boot', "dhcp: 'agent' needs an agent. Add agent: {file: './agent.ts'} to the scheme.");

  const plan = scheme.plan(view, settings);
  for (const [id, tables] of plan.switches) {
    if (!view.switches.some((node) => node.id === id))
      throw source.fault('plan', `plan has entries for ${JSON.stringify(id)}, which is no switch's id in the view.`);
    check('plan', switchPlan, tables);
  }
  if (!isDeepStrictEqual(plan.switches, scheme.plan(view, settings).switches))
    throw source.fault('plan', 'plan gave two plans for one view. It must be pure: no clock, chance or kept state.');
}
