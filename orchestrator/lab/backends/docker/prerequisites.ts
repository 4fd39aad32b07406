import type { Prerequisite } from '../prerequisite.js';
import { findEngine } from './engine.js';
import { imagesAreCurrent } from './images.js';

export async function dockerPrerequisites(): Promise<Prerequisite[]> {
  const { engine, prerequisite } = await findEngine();
  if (!engine) return [prerequisite];
  const current = await imagesAreCurrent(engine.docker).finally(engine.close);
  const detail = current ? 'up to date' : 'the first run will build them, as `ibctl images build` does';
  return [prerequisite, { name: 'images', met: true, detail, mend: '' }];
}
