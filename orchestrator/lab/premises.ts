import { posix } from 'node:path';
import { MachineError } from '../errors.js';
import { HostWatch } from '../host/host-watch.js';
import type { Backend } from './backend.js';
import { RETRANSMISSION_SYSCTL } from './kernel-timers.js';
import type { LabOptions } from './lab.js';
import { LabClock } from './lab-clock.js';
import { NATIVE_FOLDER } from './native.js';

/** All that a lab has before its first node. */
export interface Premises {
  readonly backend: Backend;
  readonly clock: LabClock;
  readonly host: HostWatch;
  readonly seed: number;
  readonly hasRetransmissionSysctl: boolean;
}

export function programIn({ installation: { node, root } }: Backend, path: string): string[] {
  return [node, posix.join(root, 'dist', path)];
}

export function nativeProgramIn(backend: Backend, name: string): string {
  const { root } = backend.installation;
  if (backend.hasNative(name)) return posix.join(root, NATIVE_FOLDER, name);
  throw new MachineError(
    `This lab needs the program ${NATIVE_FOLDER}/${name}, which has not been compiled. ` +
      `Mend: sudo apt-get install gcc libc6-dev && sudo sh ${root}/scripts/build-native`,
  );
}

async function chooseSlowdown({ clock }: Backend, host: HostWatch, { slowdown = 1 }: LabOptions): Promise<number> {
  if ('library' in clock) return typeof slowdown === 'number' ? slowdown : slowdown(await host.measureSpeed());
  if (typeof slowdown !== 'number' || slowdown === 1) return 1;
  throw new MachineError(`The lab's clock cannot be slowed ${slowdown} times here: ${clock.obstacle}`);
}

export async function preparePremises(backend: Backend, options: LabOptions): Promise<Premises> {
  const { seed = 0 } = options;
  const sysctl = `/proc/sys/${RETRANSMISSION_SYSCTL.replaceAll('.', '/')}`;
  const [host, found] = await Promise.all([
    backend.spawnOnHost(programIn(backend, 'orchestrator/host/watcher.js')).then(HostWatch.of),
    backend.patchPanel.run([`[ ! -e ${sysctl} ] || echo present`]),
  ]);
  try {
    const library = 'library' in backend.clock ? backend.clock.library : undefined;
    const clock = new LabClock(await chooseSlowdown(backend, host, options), host.facts, seed, library);
    host.start(clock.slowdown, options.stallLimitMs);
    return { backend, clock, host, seed, hasRetransmissionSysctl: found.includes('present') };
  } catch (error) {
    host.stop();
    throw error;
  }
}
