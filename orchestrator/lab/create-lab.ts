import { mkdir } from 'node:fs/promises';
import { MachineError } from '../errors.js';
import type { Lab, LabOptions } from './lab.js';
import { createNetnsBackend } from './netns/netns-backend.js';
import { netnsPrerequisites } from './netns/prerequisites.js';
import { describeUnmet } from './prerequisite.js';
import { type Alarm, WiredLab } from './wired-lab.js';

function createAlarm(): Alarm {
  let reject: ((error: Error) => void) | undefined;
  const broken = new Promise<never>((_, rejectBroken) => {
    reject = rejectBroken;
  });
  broken.catch(() => 'a caller need not listen');
  return {
    broken,
    raise: (reason) => reject?.(new Error(reason)),
    disarm: () => {
      reject = undefined;
    },
  };
}

/** An empty lab. Throws a `MachineError` that names the mend when this machine cannot run one. */
export async function createLab(options: LabOptions): Promise<Lab> {
  const unmet = describeUnmet(await netnsPrerequisites());
  if (unmet) throw new MachineError(`The netns backend cannot run here:\n${unmet}`);
  await mkdir(options.logDirectory, { recursive: true });
  if (options.pcapDirectory !== undefined) await mkdir(options.pcapDirectory, { recursive: true });
  const alarm = createAlarm();
  const backend = await createNetnsBackend({ log: () => {}, broken: alarm.raise });
  return new WiredLab(backend, options, alarm);
}
