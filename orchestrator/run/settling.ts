import { join } from 'node:path';
import type { NetworkState } from '../results/result.js';
import { obstacle, stuckSwitches, wiredIndexes } from './convergence.js';
import { type ScrapedTables, scrapeTables } from './flow-tables.js';
import { RunFailure } from './outcomes.js';
import type { Testbed } from './testbed.js';

const SCRAPES_AT_ONCE = 8;

export type TablesByName = Map<string, ScrapedTables>;

export async function scrape(testbed: Testbed, names: readonly string[]): Promise<TablesByName> {
  const { lab, state, wiring } = testbed;
  const queue = [...names];
  const found: TablesByName = new Map();
  const work = async () => {
    for (let name = queue.shift(); name !== undefined; name = queue.shift()) {
      // A timed event may take a switch's power while it is read.
      const tables = await scrapeTables(lab, name, testbed.bootOf(name), state.intents.get(wiring.macOf(name))).catch(
        (error) => {
          if (!wiring.off.has(name)) throw error;
        },
      );
      if (tables) found.set(name, tables);
    }
  };
  await Promise.all(Array.from({ length: SCRAPES_AT_ONCE }, work));
  return found;
}

export function requireIntended(tables: TablesByName, when: string): void {
  const wrong = [...tables].filter(([, { differences }]) => differences.length > 0);
  const [first] = wrong;
  if (!first) return;
  const [name, { differences }] = first;
  throw new RunFailure(
    `${when}, the tables of ${wrong.map(([name]) => name).join(', ')} differ from what the controller intended. ` +
      `For example, ${name} ${differences[0]}`,
  );
}

/** The first thing that keeps the control plane, or what runs on it, from being converged. */
export function firstObstacle({ wiring, state, workloads }: Testbed, since: number): string | undefined {
  return obstacle(wiring, state, since) ?? workloads.map((workload) => workload.obstacle?.(since)).find(Boolean);
}

/** Waits until the network has converged on the present wiring. `failure` opens the reason if it never does. */
export function converged(testbed: Testbed, deadline: number, failure: string): Promise<void> {
  const { wiring, state, watch, lab } = testbed;
  return watch.until(
    () => firstObstacle(testbed, testbed.changedAt),
    deadline - lab.now(),
    (last) => {
      const stuck = stuckSwitches(wiring, state);
      const switches = stuck.length > 0 ? ` Stuck: ${stuck.join('; ')}.` : '';
      const logs = `See events.jsonl and ${join(testbed.directory, 'logs')}.`;
      return `${failure} within ${testbed.scenario.timeoutMs / 1000} s: ${last}.${switches} ${logs}`;
    },
  );
}

/** The tables of all managed switches at a moment when the network is converged and nothing changes. */
export async function convergedTables(testbed: Testbed, deadline: number, failure: string): Promise<TablesByName> {
  for (;;) {
    await converged(testbed, deadline, failure);
    const { revision } = testbed.state;
    const tables = await scrape(testbed, testbed.wiring.managed() ?? []);
    if (testbed.state.revision === revision) return tables;
    if (testbed.lab.now() > deadline) throw new RunFailure(`${failure}: the leader never stops changing the tables.`);
  }
}

export function networkState({ wiring, state }: Testbed): NetworkState {
  const linksThatAre = (wanted: string) =>
    wiring.links.filter((link) => wiring.stateOf(link) === wanted).map(({ index }) => index);
  return {
    leader: state.leader(),
    off: [...wiring.off],
    downLinks: linksThatAre('down'),
    silentLinks: linksThatAre('silent'),
    tree: [...state.lastSettled.values()].flatMap(({ links, tree }) => wiredIndexes(wiring, links)(tree)),
  };
}

export { settledRoutes } from '../control-planes/builtin/routes.js';
