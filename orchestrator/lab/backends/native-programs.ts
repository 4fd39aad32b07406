import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { NATIVE_FOLDER, packageRoot } from '../../installation.js';

const build = join(packageRoot, 'scripts/build-native');

export const COMPILE_MEND = `sudo apt-get install gcc libc6-dev && sudo FORCE=1 sh ${build}`;

export const compileAgain = () => execa('sh', [build], { env: { FORCE: '1' }, reject: false });

/** Asks the loader, which then runs nothing. A program that was compiled on a newer system may want a newer C library. */
export async function loads(file: string): Promise<boolean> {
  if (!existsSync(file)) return false;
  const env = { LD_TRACE_LOADED_OBJECTS: '1', LD_BIND_NOW: '1', LD_WARN: '1' };
  const { failed, all } = await execa(file, { env, all: true, reject: false, stdin: 'ignore' });
  return !failed && !/not found|undefined symbol/.test(all);
}

/** Those of these programs from images/native that cannot run here, even after they were compiled again. */
export async function unusablePrograms(names: readonly string[]): Promise<string[]> {
  const unusable = async () => {
    const works = await Promise.all(names.map((name) => loads(join(packageRoot, NATIVE_FOLDER, name))));
    return names.filter((_, index) => !works[index]);
  };
  if ((await unusable()).length === 0) return [];
  await compileAgain();
  return unusable();
}
