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
  /** How the switch departs from its boot rules and the leader's intent. Its own entries, learned or its agent's, are none. */
  readonly differences: readonly string[];
}

export type TablesByName = Map<string, ScrapedTables>;

export async function scrapeTables(lab: Lab, name: string, boot: SwitchBoot, intent?: Intent): Promise<ScrapedTables> {
  const rules = [...boot.rules.map((rule) => formatRule(rule)), ...(intent?.rules ?? [])];
  const stdout = await ask(lab, name, SCRAPE, `${rules.join('\n')}\n`);
  const [dump = '', diff = '', groups = '', meters = ''] = stdout.split(`${SEPARATOR}\n`);
  const hasAgent = boot.agent !== undefined;
  const intendedMeters = [...boot.meters.map((meter) => formatMeter(meter)), ...(intent?.meters ?? [])];
  const differences = [
    ...ruleDifferences(diff, hasAgent),
    ...entryDifferences(groups, 'group_id=', intent?.groups ?? [], hasAgent),
    ...entryDifferences(meters, 'meter=', intendedMeters, hasAgent),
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

const SWITCHS_OWN = new RegExp(`cookie=0x(${Cookie.learned.toString(16)}|${Cookie.agent.toString(16)})\\b`);
const REPLACED = ', which its agent has replaced. Give one of the two another id, priority or match';

/** From the output of diff-flows, where `+` marks a rule that is lacking. */
function ruleDifferences(diff: string, hasAgent: boolean): string[] {
  const lines = diff.split('\n').filter((line) => line !== '');
  const isOwn = (line: string) => SWITCHS_OWN.test(line.replace(/ actions=.*/, ''));
  const keyOf = (line: string) => line.slice(1).replace(/ ?cookie=.*/, '');
  const agents = new Set(hasAgent ? lines.filter(isOwn).map(keyOf) : []);
  return lines
    .filter((line) => !isOwn(line))
    .map((line) =>
      line.startsWith('+')
        ? `lacks ${line.slice(1)}${agents.has(keyOf(line)) ? REPLACED : ''}`
        : `should not hold ${line.slice(1)}`,
    );
}

/** Beside an agent, any group or meter that is not intended is the agent's. */
function entryDifferences(printed: string, start: string, intended: readonly string[], hasAgent: boolean): string[] {
  const compact = (text: string) => text.replace(/\s+/g, '');
  const entries = printed
    .replace(/^OFPST_.*$/gm, '')
    .split(start)
    .slice(1);
  const held = new Set(entries.map((entry) => compact(start + entry)));
  const lacking = intended.filter((entry) => !held.delete(compact(entry)));
  if (hasAgent) {
    const idOf = (entry: string) => /\d+/.exec(entry)?.[0];
    const agents = new Set([...held].map(idOf));
    return lacking.map((entry) => `lacks ${entry}${agents.has(idOf(entry)) ? REPLACED : ''}`);
  }
  return [...lacking.map((entry) => `lacks ${entry}`), ...[...held].map((entry) => `should not hold ${entry}`)];
}

export function saveTables(directory: string, tables: ReadonlyMap<string, ScrapedTables>): void {
  mkdirSync(directory, { recursive: true });
  for (const [name, { dump }] of tables) writeFileSync(join(directory, `${name}.txt`), dump);
}
