import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

interface Process {
  readonly pid: number;
  readonly parent: number;
  readonly name: string;
  /** Tells a process from a later one with the same id. */
  readonly startedAt: string;
  readonly network: string;
}

/** Those that still run: the dead have no namespace to read. */
function processes(): Process[] {
  return readdirSync('/proc')
    .filter((entry) => /^\d+$/.test(entry))
    .flatMap((pid) => {
      try {
        const [, name, rest] = /\((.*)\) (.*)/s.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'));
        const fields = rest.split(' ');
        const network = readlinkSync(`/proc/${pid}/ns/net`);
        return [{ pid: Number(pid), parent: Number(fields[1]), name, startedAt: fields[19], network }];
      } catch {
        return [];
      }
    });
}

/** A process and all that descend from it. */
export function familyOf(pid: number): Process[] {
  const all = processes();
  const family = all.filter((process) => process.pid === pid);
  for (const member of family) family.push(...all.filter(({ parent }) => parent === member.pid));
  return family;
}

export function survivorsOf(family: readonly Process[]): Process[] {
  return processes().filter((now) =>
    family.some(({ pid, startedAt }) => pid === now.pid && startedAt === now.startedAt),
  );
}

/** All that can keep a namespace alive without a process, or show a lab on the host. */
export function hostNetwork() {
  const namespaceMounts = readFileSync('/proc/self/mounts', 'utf8').match(/^nsfs .*/gm);
  return { interfaces: readdirSync('/sys/class/net'), namespaceMounts };
}
