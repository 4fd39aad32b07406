import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const ROOT = join(import.meta.dirname, '..');
const NOT_SOURCE = /^(\.|node_modules$|dist$|results$)/;
/** Static, dynamic and type imports alike, and exports from another file. */
const IMPORT = /(?:\bfrom |\bimport ?\(?)'(\.{1,2}\/[^']+)\.js'/g;

function sources(folder = '') {
  return readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return NOT_SOURCE.test(path) ? [] : sources(path);
    return path.endsWith('.ts') ? [path] : [];
  });
}

function importsOf(file) {
  const named = [...readFileSync(join(ROOT, file), 'utf8').matchAll(IMPORT)];
  return named.map(([, path]) => join(dirname(file), `${path}.ts`)).filter((path) => existsSync(join(ROOT, path)));
}

function cycles(files, imports) {
  const found = [];
  const done = new Set();
  const visit = (file, way) => {
    if (way.includes(file)) found.push([...way.slice(way.indexOf(file)), file].join(' > '));
    else if (!done.has(file)) for (const next of new Set(imports(file))) visit(next, [...way, file]);
    if (!way.includes(file)) done.add(file);
  };
  for (const file of files) visit(file, []);
  return found;
}

test('the search finds a cycle, and takes no shared import for one', () => {
  const graph = { a: ['b', 'c'], b: ['c'], c: ['d'], d: ['e'], e: ['d'] };
  expect(cycles(Object.keys(graph), (file) => graph[file])).toEqual(['d > e > d']);
});

test('no file imports itself through others', () => {
  expect(importsOf('index.ts')).toContain('orchestrator/results/result.ts');
  expect(cycles(sources(), importsOf)).toEqual([]);
});
