import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { NATIVE_FOLDER, packageRoot } from '../../installation.js';
import { findProgram } from '../backends/host-programs.js';
import { COMPILE_MEND, compileAgain, unusablePrograms } from '../backends/native-programs.js';
import type { Prerequisite } from '../backends/prerequisite.js';

export const CLOCK_LIBRARY = 'lab-clock.so';

const library = join(packageRoot, NATIVE_FOLDER, CLOCK_LIBRARY);
/** What runs beside the switches of a netns lab. */
export const NODES_PROGRAMS = ['wire', 'watch-switch', 'send-probes'];
/** The programs whose timers matter, and the mend for one that is linked statically. */
const KEEP_TIME = {
  busybox: 'sudo scripts/setup, or sudo apt-get install busybox',
  etcd: 'sudo apt-get install etcd-server, and take the other etcd off the PATH',
  'ovs-vswitchd': 'sudo apt-get install openvswitch-switch',
};

/** At a factor of 1000 since 1970, it is still that year. */
async function libraryWorks(): Promise<boolean> {
  if (!existsSync(library)) return false;
  // The loader would split a whole path at its spaces.
  const env = { LD_PRELOAD: `./${CLOCK_LIBRARY}`, IBCTL_SLOWDOWN: '1000000' };
  return (await execa('date', ['-u', '+%Y'], { env, cwd: dirname(library), reject: false })).stdout === '1970';
}

/** A program that names no loader takes no preloaded library. */
function isStatic(file: string): boolean {
  const start = Buffer.alloc(8192);
  const descriptor = openSync(file, 'r');
  readSync(descriptor, start);
  closeSync(descriptor);
  return start.toString('latin1').startsWith('\x7fELF') && !start.includes('/ld-');
}

/** Whether netns labs can have a clock of their own. A package that was packed on another kind of machine is compiled here. */
export async function clockPrerequisite(): Promise<Prerequisite> {
  const name = 'lab clock';
  const unmet = (detail: string, mend: string) => ({ name, met: false, detail, mend });
  if (!(await libraryWorks())) {
    await compileAgain();
    if (!(await libraryWorks())) {
      return unmet(`${library} is missing or does not load`, COMPILE_MEND);
    }
  }
  const unusable = await unusablePrograms(NODES_PROGRAMS);
  if (unusable.length > 0) return unmet(`${unusable.join(', ')} cannot run on this system`, COMPILE_MEND);
  for (const [program, mend] of Object.entries(KEEP_TIME)) {
    const file = findProgram(program);
    if (file !== undefined && isStatic(file)) {
      return unmet(`${file} is linked statically, so it cannot be slowed`, mend);
    }
  }
  return { name, met: true, detail: 'it can run slower than real time', mend: '' };
}
