import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { packageRoot } from '../orchestrator/installation.js';
import { bundledStudies } from '../orchestrator/study/study.js';
import { scratchFolder } from './made-up-sweep.js';

export const REFERENCES = [...bundledStudies().keys()];

/** A reference's runs in a scratch folder, and its stored verdicts. */
export async function unpack(name) {
  const reference = join(packageRoot, 'results/reference', name);
  const out = scratchFolder();
  await execa('tar', ['-xf', join(reference, 'runs.tar.gz'), '-C', out]);
  return { out, claims: JSON.parse(readFileSync(join(reference, 'study.json'), 'utf8')).claims };
}
