import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:net';

/** The cores that this process may use. */
function allowedCores(): number[] {
  const list = /^Cpus_allowed_list:\s*(\S+)/m.exec(readFileSync('/proc/self/status', 'utf8'))?.[1] ?? '0';
  return list.split(',').flatMap((range) => {
    const [first = 0, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

/** A name among the kernel's abstract sockets is seen by all users, and is free again when its holder dies. */
function hold(name: string): Promise<Server | 'taken' | undefined> {
  return new Promise((resolve) => {
    const server = createServer().unref();
    server.on('error', (error: NodeJS.ErrnoException) => resolve(error.code === 'EADDRINUSE' ? 'taken' : undefined));
    server.listen({ path: `\0${name}`, exclusive: true }, () => resolve(server));
  });
}

/** Takes the core that has the fewest labs on it, those of other commands included. */
export async function claimCore(): Promise<{ core: number; release(): void }> {
  const cores = allowedCores();
  for (let turn = 0; ; turn++) {
    // Containers do not see each other's claims, and should not all begin with the same core.
    const core = cores[(process.pid + turn) % cores.length] ?? 0;
    const claim = await hold(`ibctl-core-${core}-${Math.floor(turn / cores.length)}`);
    if (claim !== 'taken') return { core, release: () => void claim?.close() };
  }
}
