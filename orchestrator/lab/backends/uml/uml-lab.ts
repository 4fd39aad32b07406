import { Alarm } from '../../alarm.js';
import type { Lab, LabOptions } from '../../lab.js';
import { WiredLab } from '../../wired-lab.js';
import { exactClock } from './exact-clock.js';
import { createUmlBackend, type UmlSettings } from './uml-backend.js';

/** An empty lab, for an orchestrator that runs in the lab's own kernel. */
export async function createUmlLab(settings: UmlSettings, options: LabOptions): Promise<Lab> {
  const alarm = new Alarm();
  const backend = await createUmlBackend(settings, { log: () => {}, broken: alarm.raise });
  return new WiredLab({ backend, clock: exactClock(), seed: options.seed ?? 0 }, options, alarm);
}
