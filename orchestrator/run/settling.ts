import { inTurns } from '../lab/turns.js';
import type { TablesByName } from '../testbed/flow-tables.js';
import { RunFailure } from '../testbed/outcomes.js';
import { orNothing } from '../testbed/waiter.js';
import { listOf } from '../wording.js';
import type { Testbed } from './testbed.js';

const SCRAPES_AT_ONCE = 8;

const readEach = (names: readonly string[], read: (name: string) => Promise<void>) =>
  inTurns(names, read, SCRAPES_AT_ONCE);

/** Reads no further once `isWanted` says no. */
export async function scrape(testbed: Testbed, names: readonly string[], isWanted = () => true): Promise<TablesByName> {
  const { controlPlane, wiring, waiter } = testbed;
  const found: TablesByName = new Map();
  await readEach(names, async (name) => {
    if (!isWanted()) return;
    try {
      waiter.throwIfStopped();
      found.set(name, await waiter.order(`read the tables of ${name}`, controlPlane.readTables(name)));
    } catch (error) {
      // A timed event may take a switch's power while it is read.
      if (waiter.stopped || !wiring.off.has(name)) throw error;
    }
  });
  return found;
}

/** As many tables as a lab still gives in so much real time: one that is broken or overloaded must come down too. */
export async function salvageTables(testbed: Testbed, names: readonly string[], realMs: number): Promise<TablesByName> {
  const found: TablesByName = new Map();
  const deadline = performance.now() + realMs;
  await readEach(names, async (name) => {
    const leftMs = deadline - performance.now();
    const tables = leftMs > 0 && (await orNothing(testbed.controlPlane.readTables(name), leftMs));
    if (tables) found.set(name, tables);
  });
  return found;
}

export function requireIntended(tables: TablesByName, when: string): void {
  const wrong = [...tables].filter(([, { differences }]) => differences.length > 0);
  const [first] = wrong;
  if (!first) return;
  const [name, { differences }] = first;
  throw new RunFailure(
    `${when}, the tables of ${listOf(wrong.map(([name]) => name))} differ from what the controller intended. ` +
      `For example, ${name} ${differences[0]}`,
  );
}

/** The tables of all managed switches at a moment when the network is converged and nothing changes. */
export async function convergedTables(testbed: Testbed, deadline: number, failure: string): Promise<TablesByName> {
  const { controlPlane, lab } = testbed;
  for (;;) {
    await testbed.converged(deadline, failure);
    const { revision } = controlPlane;
    const tables = await scrape(testbed, controlPlane.managed() ?? [], () => controlPlane.revision === revision);
    if (controlPlane.revision === revision) return tables;
    if (lab.now() > deadline) throw new RunFailure(`${failure}: the tables never stop changing.`);
  }
}
