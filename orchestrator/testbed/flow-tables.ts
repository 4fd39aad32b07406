import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Intent } from '../../protocols/controller-log.js';
import { formatMeter, formatRule } from '../../protocols/openflow/text.js';
import { type SwitchBoot, toolsProtocol } from '../../protocols/switch-boot.js';
import { Cookie } from '../../schemes/plan.js';
import type { Lab } from '../lab/lab.js';

const SEPARATOR = '=====';
const OFCTL = 'ovs-ofctl -O OpenFlow13';
/** Open vSwitch does the comparing, so a mistake in our codec cannot hide itself. diff-flows exits with 2 on a difference. */
const SCRAPE = [
  `${OFCTL} dump-flows br0`,
  `{ cat | ${OFCTL} diff-flows br0 /dev/stdin || [ $? = 2 ]; }`,
  `${OFCTL} dump-groups br0`,
  `${OFCTL} dump-meters br0`,
].join(` && echo ${SEPARATOR} && `);

export interface ScrapedTables {
  /** As `ovs-ofctl dump-flows` prints it. */
  readonly dump: string;
  readonly flows: number;
  /** How the switch departs from its boot rules and the leader's intent. Entries that it learned itself are none. */
  readonly differences: readonly string[];
}

export type TablesByName = Map<string, ScrapedTables>;

export async function scrapeTables(lab: Lab, name: string, boot: SwitchBoot, intent?: Intent): Promise<ScrapedTables> {
  const rules = [...boot.rules.map((rule) => formatRule(rule)), ...(intent?.rules ?? [])];
  const stdout = await ask(lab, name, SCRAPE, `${rules.join('\n')}\n`);
  const [dump = '', diff = '', groups = '', meters = ''] = stdout.split(`${SEPARATOR}\n`);
  const learned = new RegExp(`cookie=0x${Cookie.learned.toString(16)}\\b`);
  const differences = [
    ...diff
      .split('\n')
      .filter((line) => line !== '' && !learned.test(line.replace(/ actions=.*/, '')))
      .map((line) => `${line.startsWith('+') ? 'lacks' : 'should not hold'} ${line.slice(1)}`),
    ...entryDifferences(groups, 'group_id=', intent?.groups ?? []),
    ...entryDifferences(meters, 'meter=', [
      ...boot.meters.map((meter) => formatMeter(meter)),
      ...(intent?.meters ?? []),
    ]),
  ];
  // A change that was not made shows as at most two: the old entry is there, and the new one is not.
  const isExplained = differences.length <= 2 * (intent?.unconfirmed ?? 0);
  return { dump, flows: entriesIn(dump), differences: isExplained ? [] : differences };
}

/** For a switch whose controller tells no intent. */
export async function dumpTables(lab: Lab, name: string, boot: SwitchBoot): Promise<ScrapedTables> {
  const dump = await ask(lab, name, `ovs-ofctl -O ${toolsProtocol(boot)} dump-flows br0`);
  return { dump, flows: entriesIn(dump), differences: [] };
}

const entriesIn = (dump: string): number => dump.split('\n').filter((line) => line.includes('actions=')).length;

async function ask(lab: Lab, name: string, script: string, input?: string): Promise<string> {
  const { exitCode, stdout, stderr } = await lab.exec(name, ['sh', '-c', script], input);
  if (exitCode !== 0) throw new Error(`cannot read the tables of ${name}: ${stderr.trim()}`);
  return stdout;
}

function entryDifferences(printed: string, start: string, intended: readonly string[]): string[] {
  const compact = (text: string) => text.replace(/\s+/g, '');
  const entries = printed
    .replace(/^OFPST_.*$/gm, '')
    .split(start)
    .slice(1);
  const held = new Set(entries.map((entry) => compact(start + entry)));
  const lacking = intended.filter((entry) => !held.delete(compact(entry)));
  return [...lacking.map((entry) => `lacks ${entry}`), ...[...held].map((entry) => `should not hold ${entry}`)];
}

export function saveTables(directory: string, tables: ReadonlyMap<string, ScrapedTables>): void {
  mkdirSync(directory, { recursive: true });
  for (const [name, { dump }] of tables) writeFileSync(join(directory, `${name}.txt`), dump);
}
