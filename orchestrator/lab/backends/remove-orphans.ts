import { findEngine } from './docker/engine.js';
import { removeOrphanedContainers } from './docker/orphans.js';

/** Removes the containers that dead labs left, and counts them. A netns lab leaves nothing; the kernel sees to that. */
export async function removeOrphans(): Promise<number> {
  const { engine } = await findEngine();
  if (!engine) return 0;
  return removeOrphanedContainers(engine.docker).finally(engine.close);
}
