/** The gap between starts until a task has ended and shown how long they take. */
const FIRST_GAP_MS = 5000;

/**
 * Does `task` for each item in order, up to `jobs` at a time. Once a task has thrown or `isOver`, none is begun, and
 * those under way are awaited. Labs in real time disturb each other, and are busiest when they start. For them, give
 * `hasRoom`: the starts are then spread evenly over a task's length, and one beside others waits until it says yes.
 */
export async function sideBySide<Item>(
  items: readonly Item[],
  jobs: number,
  task: (item: Item) => Promise<void>,
  isOver: () => boolean,
  hasRoom?: () => Promise<boolean>,
): Promise<void> {
  const running = new Set<Promise<void>>();
  const errors: unknown[] = [];
  let [gapMs, lastStart] = [FIRST_GAP_MS, 0];
  for (const item of items) {
    while (running.size >= (hasRoom ? 1 : jobs)) {
      const waitMs = running.size >= jobs ? null : lastStart + gapMs - performance.now();
      if (waitMs === null || waitMs > 0) await firstToEnd(running, waitMs);
      else if (await hasRoom?.()) break;
    }
    if (errors.length > 0 || isOver()) break;
    const start = performance.now();
    lastStart = start;
    const job: Promise<void> = task(item)
      .catch((error) => void errors.push(error))
      .finally(() => {
        running.delete(job);
        gapMs = (performance.now() - start) / jobs;
      });
    running.add(job);
  }
  await Promise.all(running);
  if (errors.length > 0) throw errors[0];
}

async function firstToEnd(running: Iterable<Promise<void>>, withinMs: number | null): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise((resolve) => {
    if (withinMs !== null) timer = setTimeout(resolve, withinMs);
  });
  await Promise.race([...running, deadline]);
  clearTimeout(timer);
}
