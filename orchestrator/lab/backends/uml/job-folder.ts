import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { MachineError } from '../../../errors.js';
import { NATIVE_FOLDER, packageRoot } from '../../../installation.js';
import { findProgram, GUEST_PROGRAMS } from '../host-programs.js';
import { makeGuestEtc } from './guest-etc.js';
import { GUEST, JOB_FILES, V8_FLAGS } from './paths.js';
import { STATUS_BYTES } from './status.js';

export interface GuestWork {
  /** The path in the guest of the Node.js program that is to run there. Without one, it only boots. */
  readonly main?: string;
  /** For that program to read. */
  readonly job: Buffer;
  /** The host's folder that it may fill. */
  readonly directory?: string;
}

/** The files that Node.js and the nodes' daemons are run from, by name. */
export function programFiles(): Map<string, string> {
  const found = Object.values(GUEST_PROGRAMS).flatMap((names) =>
    names.flatMap((name): [string, string][] => {
      const file = findProgram(name);
      return file === undefined ? [] : [[name, file]];
    }),
  );
  return new Map([['node', process.execPath], ...found]);
}

/** Makes the folder that a lab's kernel is started in. images/native/guest-init.c finds all else from there. */
export function makeJobFolder({ main, job, directory }: GuestWork): string {
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(resolve(tmpdir()), 'ibctl-guest-'));
    mkdirSync(join(folder, JOB_FILES.programs));
    makeGuestEtc(join(folder, 'etc'));
    const links = {
      init: join(packageRoot, NATIVE_FOLDER, 'guest-init'),
      ibctl: packageRoot,
      result: resolve(directory ?? folder),
      ...Object.fromEntries([...programFiles()].map(([name, file]) => [join(JOB_FILES.programs, name), file])),
    };
    const files = {
      ...(main !== undefined && {
        main: `exec ${GUEST.job}/${JOB_FILES.programs}/node ${V8_FLAGS.join(' ')} ${main}\n`,
      }),
      [JOB_FILES.job]: job,
      [JOB_FILES.messages]: '',
      output: '',
      status: Buffer.alloc(STATUS_BYTES),
    };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, join(folder, name));
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    return folder;
  } catch (error) {
    if (folder !== undefined) rmSync(folder, { recursive: true });
    const reason = (error as Error).message;
    throw new MachineError(`Cannot prepare the lab in ${tmpdir()} (${reason}). Name another folder in TMPDIR.`);
  }
}
