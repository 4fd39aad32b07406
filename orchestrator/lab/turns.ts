import { availableParallelism } from 'node:os';

/** Enough to fill the cores. A thousand switches that boot at once only take more memory, and each misses its deadline. */
export const AT_ONCE = 16 * availableParallelism();

export async function inTurns<Item>(
  items: readonly Item[],
  work: (item: Item) => Promise<unknown>,
  atOnce = AT_ONCE,
): Promise<void> {
  const queue = items.values();
  const worker = async () => {
    for (const item of queue) await work(item);
  };
  await Promise.all(Array.from({ length: Math.min(atOnce, items.length) }, worker));
}
