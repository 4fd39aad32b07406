import { lchownSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** Under sudo, gives a folder that ibctl has filled to the user who called, who can then report on it or remove it. */
export function giveToCaller(directory: string): void {
  const [user, group] = [Number(process.env.SUDO_UID), Number(process.env.SUDO_GID)];
  if (process.getuid?.() !== 0 || !user || Number.isNaN(group)) return;
  const give = (path: string, isDirectory: boolean) => {
    for (const entry of isDirectory ? readdirSync(path, { withFileTypes: true }) : [])
      give(join(path, entry.name), entry.isDirectory());
    lchownSync(path, user, group);
  };
  try {
    give(directory, true);
  } catch {
    // Some file systems have no owners, and the result is whole either way.
  }
}
