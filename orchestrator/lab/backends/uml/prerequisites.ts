import { GUEST_PROGRAMS, systemPackage } from '../host-programs.js';
import { COMPILE_MEND, unusablePrograms } from '../native-programs.js';
import type { Prerequisite } from '../prerequisite.js';
import { tryGuest } from './guest.js';
import { findKernel } from './kernel.js';

const NATIVE_PROGRAMS = ['hold-guest', 'guest-init', 'watch-switch', 'send-probes'];

async function nativePrograms(): Promise<Prerequisite> {
  const missing = await unusablePrograms(NATIVE_PROGRAMS);
  return {
    name: 'own programs',
    met: missing.length === 0,
    detail: missing.length > 0 ? `${missing.join(', ')} not compiled for this system` : NATIVE_PROGRAMS.join(', '),
    mend: COMPILE_MEND,
  };
}

async function examine(): Promise<Prerequisite[]> {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    const detail = `this is ${process.platform} on ${process.arch}`;
    return [{ name: 'x86-64 Linux', met: false, detail, mend: 'use the netns or the docker backend' }];
  }
  const kernel = findKernel();
  const built = {
    name: "the lab's kernel",
    met: kernel !== undefined,
    detail: kernel ? `Linux ${kernel.version}` : "the lab's kernel has not been built, or is stale",
    mend: 'ibctl kernel build',
  };
  const native = await nativePrograms();
  const [obstacle, ...packages] = await Promise.all([
    kernel && native.met ? tryGuest(kernel) : null,
    ...Object.entries(GUEST_PROGRAMS).map(([name, programs]) => systemPackage(name, programs)),
  ]);
  const boots = {
    name: 'a trial boot',
    met: obstacle === undefined,
    detail: obstacle ? `the lab's kernel does not start here (${obstacle})` : 'it starts, without root',
    mend: 'allow seccomp filters and personality(2) in this sandbox, or use the netns or the docker backend',
  };
  return [built, native, ...(obstacle === null ? [] : [boots]), ...packages];
}

let met: Prerequisite[] | undefined;

/** Once they are met they are not examined again, since a sweep asks for each of its runs. */
export async function umlPrerequisites(): Promise<Prerequisite[]> {
  const found = met ?? (await examine());
  if (found.every((each) => each.met)) met = found;
  return found;
}
