import { z } from 'zod';
import { duration } from '../../protocols/duration.js';
import { schemes } from '../../schemes/registry.js';
import { inputSchema } from './document/shape.js';
import { controllerKeys } from './keys/controller-keys.js';
import { domainKeys } from './keys/domain-keys.js';
import { eventsKey } from './keys/event-keys.js';
import { expectKey } from './keys/expect-key.js';
import { EXTERNAL, externalOptions } from './keys/external-options.js';
import { hostsKey } from './keys/host-keys.js';
import { labKeys } from './keys/lab-keys.js';
import { linksKey } from './keys/link-keys.js';
import { DEFAULT_SCHEME, schemeKeys } from './keys/scheme-keys.js';
import { topologyKey } from './keys/topology-key.js';
import { trafficKeys } from './keys/traffic-keys.js';

/** YAML reads a name such as `2024` as a number. */
const text = z.union([z.string(), z.number()], { error: 'text' }).transform(String);

/** What a scenario file may hold. Whether its parts fit one another is checked as they are read. */
export const scenarioSchema = z
  .strictObject({
    name: text
      .refine((name) => /^[^\p{Cc}]{1,100}$/u.test(name), { error: 'one line of up to 100 characters' })
      .optional()
      .describe("Names the result and its folder. Default: the file's name."),
    description: text.optional().describe('What the scenario shows.'),
    folder: z
      .string()
      .min(1)
      .optional()
      .describe("Where the files and commands that it names are found. Default: the scenario file's folder."),
    topology: topologyKey,
    ...schemeKeys.shape,
    ...controllerKeys.shape,
    links: linksKey,
    hosts: hostsKey,
    ...trafficKeys.shape,
    ...domainKeys.shape,
    timeout: duration(1)
      .optional()
      .describe(
        "The deadline for the bootstrap, and again for each event. Default: 60s beyond the scheme's own timers.",
      ),
    ...labKeys.shape,
    seed: z
      .int()
      .min(0)
      .max(2 ** 32 - 1)
      .optional()
      .describe('The seed of all random choices. Default: drawn afresh, and recorded in the result.'),
    events: eventsKey,
    probes: z
      .boolean()
      .default(true)
      .describe('Whether control paths are probed during events. If false, events cost less CPU and have no outageMs.'),
    expect: expectKey,
  })
  .meta({ title: 'ibctl scenario' });

/** The JSON Schema of scenario files, in which `options` follows the chosen scheme. */
export function scenarioJsonSchema(): object {
  const allOf = [...schemes.values(), { name: EXTERNAL, options: externalOptions }].map(({ name, options: shape }) => {
    const { $schema: _, ...options } = inputSchema(shape);
    const chosen = { properties: { scheme: { const: name } }, required: name === DEFAULT_SCHEME ? [] : ['scheme'] };
    return { anyOf: [{ not: chosen }, { properties: { options } }] };
  });
  return { ...inputSchema(scenarioSchema), allOf };
}
