import { availableParallelism } from 'node:os';

/** Enough to fill the cores. A thousand switches that boot at once only take more memory, and each misses its deadline. */
const AT_ONCE = 16 * availableParallelism();

/** Work that sleeps on the lab's clock, as a switch's boot does, takes more at once by a share of the `slowdown`. */
export async function inTurns<Item>(
  items: readonly Item[],
  work: (item: Item) => Promise<unknown>,
  slowdown = 1,
): Promise<void> {
  const queue = items.values();
  const worker = async () => {
    for (const item of queue) await work(item);
  };
  await Promise.all(Array.from({ length: Math.min(AT_ONCE * Math.ceil(slowdown / 8), items.length) }, worker));
}
