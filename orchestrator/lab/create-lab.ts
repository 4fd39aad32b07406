import { mkdir } from 'node:fs/promises';
import { MachineError } from '../errors.js';
import { Alarm } from './alarm.js';
import type { RealTimeBackend } from './backends/backend.js';
import { createNetnsBackend } from './backends/netns/netns-backend.js';
import { netnsPrerequisites } from './backends/netns/prerequisites.js';
import { describeUnmet } from './backends/prerequisite.js';
import type { Lab, LabOptions } from './lab.js';
import type { ShellListener } from './shell.js';
import { SlowedClock } from './slowed-clock/slowed-clock.js';
import { WiredLab } from './wired-lab.js';

const NO_BACKEND =
  'This lab needs root on Linux, or a Docker engine. Most need neither on the uml backend: see "ibctl doctor".';

async function createBackend(options: LabOptions, listener: ShellListener): Promise<RealTimeBackend> {
  const obstacles: string[] = [];
  if (options.backend !== 'docker') {
    const unmet = describeUnmet(await netnsPrerequisites());
    if (!unmet) return createNetnsBackend(listener);
    obstacles.push(`The netns backend cannot run here:\n${unmet}`);
  }
  if (options.backend !== 'netns') {
    const { findEngine } = await import('./backends/docker/engine.js');
    const { createDockerBackend } = await import('./backends/docker/docker-backend.js');
    const { engine, prerequisite } = await findEngine();
    if (engine) return createDockerBackend(engine, listener, options);
    obstacles.push(`The docker backend cannot run here:\n${describeUnmet([prerequisite])}`);
  }
  if (obstacles.length > 1) obstacles.unshift(NO_BACKEND);
  throw new MachineError(obstacles.join('\n'));
}

/** An empty lab. Throws a `MachineError` that names the mend when this machine cannot run one. */
export async function createLab(options: LabOptions): Promise<Lab> {
  const alarm = new Alarm();
  const backend = await createBackend(options, { log: () => {}, broken: alarm.raise });
  try {
    await mkdir(options.logDirectory, { recursive: true });
    if (options.pcapDirectory !== undefined) await mkdir(options.pcapDirectory, { recursive: true });
    const { seed = 0 } = options;
    return new WiredLab({ backend, seed, clock: await SlowedClock.start(backend, seed, options) }, options, alarm);
  } catch (error) {
    alarm.disarm();
    await backend.destroy();
    throw error;
  }
}
