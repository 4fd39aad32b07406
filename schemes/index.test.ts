import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '../orchestrator/installation.js';
import { schemes } from './registry.js';

const read = (path) => readFileSync(join(packageRoot, path), 'utf8');

test.each([...schemes.keys()])("%s uses only what a user's scheme can", (name) => {
  const folder = `schemes/${name}`;
  const files = readdirSync(join(packageRoot, folder), { recursive: true })
    .filter((file) => file.endsWith('.ts') && !/\.(test|fixture)\.ts$/.test(file))
    .map((file) => join(folder, file));
  const imports = files.flatMap((file) =>
    [...read(file).matchAll(/(?:from |import\(?\s*)'([^']+)'/g)].map(([, target]) => ({
      file,
      target: target.startsWith('.') ? relative('.', join(dirname(file), target)) : target,
    })),
  );
  expect(imports.map(({ target }) => target)).toContain('schemes/index.js');
  // Clock, sockets and commands come from the API.
  expect(files.filter((file) => /\b(setTimeout|setInterval|performance\.now)\(/.test(read(file)))).toEqual([]);
  const allowed = new RegExp(`^(node:(crypto|fs|os)$|${folder}/|schemes/(index|agent)\\.js$)`);
  expect(imports.filter(({ target }) => !allowed.test(target))).toEqual([]);
});

test.each([
  ['schemes/index.ts', 'defineScheme'],
  ['schemes/agent.ts', 'defineAgent'],
])('the reference names every export of %s', (file, main) => {
  const lists = [...read(file).matchAll(/export (?:type )?\{([^}]+)\}/g)].map(([, list]) => list);
  const names = lists
    .join()
    .replace(/type |\/\*.*\*\//g, '')
    .match(/\w+/g);
  const described = read('docs/reference/scheme-api.md')
    .match(/`[^`\n]+`/g)
    .join()
    .match(/\w+/g);
  expect(names).toContain(main);
  expect(names.filter((name) => !described.includes(name))).toEqual([]);
});
