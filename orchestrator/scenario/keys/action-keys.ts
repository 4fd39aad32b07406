// The events that use the network and change nothing in it: `ping` and `run`.
import { basename } from 'node:path';
import { z } from 'zod';
import { duration, formatDuration } from '../../../protocols/duration.js';
import type { Command, Ping } from '../change.js';
import { KeyError, type KeyPath, pickName, quote } from '../document/key-error.js';
import type { EventValidator } from '../event-validator.js';
import { switchName } from '../switch-names.js';
import { commandWords } from './external-options.js';

const USUAL_PING = { count: 3, intervalMs: 200 };
const hostName = z.string({ error: "a host's name, such as H1" });

export const pingKey = z
  .union(
    [
      z.literal('all'),
      z.tuple([hostName, hostName], { error: 'two hosts, such as [H1, H2]' }),
      z.strictObject({
        from: hostName.optional().describe('The host that pings. Default: every host.'),
        to: hostName.optional().describe('The host that is pinged. Default: every other host.'),
        count: z
          .int()
          .min(1)
          .max(10_000)
          .optional()
          .describe('Echo requests for each pair of hosts. Default: 3 for one pair, else 1.'),
        interval: duration(1, 60_000).optional().describe('Default: 200ms.'),
      }),
    ],
    { error: 'two hosts such as [H1, H2], all, or {from: H1, to: H2, count: 10}' },
  )
  .describe('Pings from one host to another, or between all.');

export const runKey = z
  .strictObject(
    {
      on: switchName.describe('The host, switch or controller that runs the command.'),
      command: commandWords('[iperf3, -c, H1]').describe("Runs in the scenario's folder, without a shell."),
      background: z.boolean().default(false).describe('If true, the next event does not wait for the command to end.'),
      figures: z
        .record(z.string(), z.string({ error: 'a regular expression in quotes' }))
        .default({})
        .describe('Numbers to take from its output: for each name, a regular expression with one group.'),
    },
    { error: 'a node and a command, such as {on: H1, command: [iperf3, -s]}' },
  )
  .describe('Runs a command in a node.');

export function readPing(written: z.output<typeof pingKey>, { hosts }: EventValidator, path: KeyPath): Ping {
  if (hosts.length < 2) {
    throw new KeyError(path, 'a ping takes two hosts. Add them, as in "hosts: [S1, S2]" or "hosts: file".');
  }
  const asked = written === 'all' ? {} : Array.isArray(written) ? { from: written[0], to: written[1] } : written;
  const [from, to] = [asked.from, asked.to].map((text) =>
    text === undefined ? undefined : pickName(text, hosts, 'host', path),
  );
  if (from !== undefined && from === to) throw new KeyError(path, `${from} would ping itself. Name two hosts.`);
  const { count = from && to ? USUAL_PING.count : 1, interval: intervalMs = USUAL_PING.intervalMs } = asked;
  return { kind: 'ping', ...(from && { from }), ...(to && { to }), count, intervalMs };
}

export function readCommand(written: z.output<typeof runKey>, validator: EventValidator, path: KeyPath): Command {
  for (const [name, pattern] of Object.entries(written.figures)) checkFigure(name, pattern, [...path, 'figures', name]);
  return { kind: 'run', ...written, on: validator.runningNode(written.on, [...path, 'on']) };
}

/** Its rate is read from its output without being asked for. */
export const isIperf = ({ command: [program = ''] }: Pick<Command, 'command'>): boolean =>
  /^iperf[23]?$/.test(basename(program));

function checkFigure(name: string, pattern: string, path: KeyPath): void {
  if (!/^[a-z]\w*$/i.test(name)) {
    throw new KeyError(path, `${quote(name)} cannot name a figure. Use letters, digits and "_", as in totalMs.`);
  }
  let groups: number;
  try {
    groups = (new RegExp(`${new RegExp(pattern).source}|`).exec('')?.length ?? 1) - 1;
  } catch (error) {
    throw new KeyError(path, `${(error as Error).message}. Mend the pattern of ${name}.`);
  }
  if (groups !== 1) {
    throw new KeyError(path, `the pattern of ${name} needs one group around the number, as in 'took ([0-9.]+) ms'.`);
  }
}

/** The event's value as a scenario file would hold it. */
export function actionDocument(action: Ping | Command): unknown {
  if (action.kind === 'run') {
    const { on, command, background, figures } = action;
    return { on, command, background, figures };
  }
  const { from, to, count, intervalMs } = action;
  return { ...(from && { from }), ...(to && { to }), count, interval: formatDuration(intervalMs) };
}
