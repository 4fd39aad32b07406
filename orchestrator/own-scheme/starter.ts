import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { packageRoot } from '../installation.js';
import { giveToCaller } from '../results/ownership.js';
import { isFreeName } from './scheme-file.js';

const STARTERS = {
  plain: ['scheme.ts', 'scheme.test.ts'],
  withAgent: ['with-agent/scheme.ts', 'with-agent/agent.ts', 'with-agent/scheme.test.ts'],
};
const SCENARIOS = ['scenario.yaml', 'sweep.yaml'];

function nameFor(folder: string): string {
  const words = basename(resolve(folder)).match(/[a-z0-9]+/gi) ?? [];
  const name = words.join('-').slice(0, 40);
  return name !== '' && isFreeName(name) ? name : 'mine';
}

/** Shows an editor the types of `ibctl/scheme` and of Node, in a folder where ibctl is not installed. */
function editorSettings(): string {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'es2023',
    module: 'preserve',
    paths: {
      'ibctl/scheme': [join(packageRoot, 'dist/schemes/index.d.ts')],
      'ibctl/scheme/agent': [join(packageRoot, 'dist/schemes/agent.d.ts')],
    },
    // A package that ibctl depends on brings them.
    typeRoots: [dirname(dirname(createRequire(import.meta.url).resolve('@types/node/package.json')))],
    types: ['node'],
  };
  return `${JSON.stringify({ compilerOptions }, null, 2)}\n`;
}

/** Writes a working scheme, named after its folder, and returns the files' names. It overwrites nothing. */
export function writeStarter(folder: string, { agent = false } = {}): string[] {
  const sources = [...(agent ? STARTERS.withAgent : STARTERS.plain), ...SCENARIOS];
  const taken = sources.map((name) => join(folder, basename(name))).find(existsSync);
  if (taken) throw new InputError(`${taken} exists already, and nothing was written. Name a new folder.`);

  const read = (name: string) => readFileSync(join(packageRoot, 'schemes/starter', name), 'utf8');
  const files = new Map(
    sources.map((name) => [basename(name), read(name).replace("'starter'", `'${nameFor(folder)}'`)]),
  );
  if (!existsSync(join(folder, 'tsconfig.json'))) files.set('tsconfig.json', editorSettings());
  try {
    const made = mkdirSync(folder, { recursive: true });
    for (const [name, text] of files) writeFileSync(join(folder, name), text, { flag: 'wx' });
    if (made !== undefined) giveToCaller(made);
  } catch (error) {
    throw new InputError(`cannot write into ${folder} (${(error as Error).message}). Name another folder.`);
  }
  return [...files.keys()];
}
