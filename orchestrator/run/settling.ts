import type { NetworkState } from '../results/result.js';
import type { TablesByName } from './flow-tables.js';
import { RunFailure } from './outcomes.js';
import type { Testbed } from './testbed.js';

const SCRAPES_AT_ONCE = 8;

export async function scrape({ controlPlane, wiring }: Testbed, names: readonly string[]): Promise<TablesByName> {
  const queue = [...names];
  const found: TablesByName = new Map();
  const work = async () => {
    for (let name = queue.shift(); name !== undefined; name = queue.shift()) {
      // A timed event may take a switch's power while it is read.
      const tables = await controlPlane.readTables(name).catch((error) => {
        if (!wiring.off.has(name)) throw error;
      });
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

/** The tables of all managed switches at a moment when the network is converged and nothing changes. */
export async function convergedTables(testbed: Testbed, deadline: number, failure: string): Promise<TablesByName> {
  const { controlPlane, lab } = testbed;
  for (;;) {
    await testbed.converged(deadline, failure);
    const { revision } = controlPlane;
    const tables = await scrape(testbed, controlPlane.managed() ?? []);
    if (controlPlane.revision === revision) return tables;
    if (lab.now() > deadline) throw new RunFailure(`${failure}: the leader never stops changing the tables.`);
  }
}

export function networkState({ wiring, controlPlane }: Testbed): NetworkState {
  const linksThatAre = (wanted: string) =>
    wiring.links.filter((link) => wiring.stateOf(link) === wanted).map(({ index }) => index);
  return {
    leader: controlPlane.leader(),
    off: [...wiring.off],
    downLinks: linksThatAre('down'),
    silentLinks: linksThatAre('silent'),
    tree: controlPlane.tree(),
  };
}
