import { z } from 'zod';
import { duration, formatDuration } from '../../../protocols/duration.js';

/** The value of `scheme` that runs a user's controller instead of ours. */
export const EXTERNAL = 'external';
export const MOST_EXTERNAL_CONTROLLERS = 16;

/** YAML reads an argument such as `6653` as a number. */
const word = z.union([z.string(), z.number()], { error: 'text' }).transform(String);

export function commandWords(example: string) {
  const error = `a list of the program and its arguments, such as ${example}`;
  return z
    .array(word, { error })
    .refine(([program]) => Boolean(program), { error })
    .refine((words) => !words.some((each) => each.includes('\0')), { error: 'text without a NUL character' });
}

const command = commandWords('[osken-manager, ./app.py]');

export const OPENFLOW_VERSIONS = ['1.0', '1.1', '1.2', '1.3', '1.4', '1.5'];

/** Durations stay text, so that a result's options read back as a scenario's. */
const durationText = (minMs: number) => duration(minMs).transform(formatDuration);

const controller = z.strictObject(
  {
    command: command.describe("Runs in each controller's node, in the scenario's folder."),
    port: z.int().min(1).max(65_535).default(6653).describe('The TCP port where it listens for OpenFlow.'),
    image: z.string().min(1).nullable().default(null).describe('Under Docker, the image that holds the command.'),
    startTimeout: durationText(1).prefault('20s').describe('How long it may take to listen.'),
  },
  { error: 'the controller to run, such as {command: [osken-manager, ./app.py]}' },
);

const factoryState = z.strictObject({
  address: z
    .enum(['static', 'dhcp', 'option-43'])
    .default('static')
    .describe(
      "How a switch gets its address. It knows the controllers' addresses from the start, except under option-43.",
    ),
  inBand: z.boolean().default(true).describe("Open vSwitch's hidden in-band rules."),
  failMode: z.enum(['secure', 'standalone']).default('secure').describe('What a switch does without a controller.'),
  rstp: z.boolean().default(false).describe('Runs the Rapid Spanning Tree Protocol.'),
  openflow15: z.boolean().default(false).describe('Offers OpenFlow 1.5, beside 1.0 to 1.4.'),
  openflow: word
    .refine((text) => OPENFLOW_VERSIONS.includes(text), { error: `one of ${OPENFLOW_VERSIONS.join(', ')}` })
    .optional()
    .describe('The only version of OpenFlow that a switch offers, such as 1.3.'),
  rules: z.string().min(1).nullable().default(null).describe("A file of rules in ovs-ofctl's syntax."),
  agent: command.nullable().default(null).describe("Runs beside each switch, in the scenario's folder."),
});

/** The `options` of `scheme: external`. */
export const externalOptions = z.strictObject({
  controller,
  switch: factoryState.prefault({}).describe("The switches' factory state."),
  outOfBand: z.boolean().optional().describe('Controllers reach the switches over a management network.'),
  managementDelay: durationText(0).optional().describe('The one-way delay of the management network. Default: none.'),
  quiet: durationText(10)
    .prefault('1s')
    .describe('The network counts as converged once no table has changed for this long.'),
});

export type ExternalOptions = z.output<typeof externalOptions>;

/** Where a scenario's own commands run. */
export function guestOf(scenario: { scheme: string; options: unknown; folder: string }) {
  if (scenario.scheme !== EXTERNAL) return { folder: scenario.folder, image: undefined };
  return { folder: scenario.folder, image: externalOptions.parse(scenario.options).controller.image ?? undefined };
}
