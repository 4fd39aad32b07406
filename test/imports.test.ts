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

/** From the lowest up. A folder imports only from those before it. */
const FLOORS = {
  '': 'protocols topologies schemes controller images orchestrator index.ts report cli bench test'.split(' '),
  'orchestrator/':
    `cache.ts errors.ts installation.ts wording.ts results own-scheme scenario lab testbed measuring control-planes
    workloads run standing-lab sweep study soak`.split(/\s+/),
};

function upwardImports(files, imports) {
  return Object.entries(FLOORS).flatMap(([parent, floors]) => {
    const floorOf = (file) => {
      const floor = floors.indexOf(file.slice(parent.length).split('/')[0]);
      if (floor < 0) throw new Error(`${file} is on no floor: add its folder to FLOORS`);
      return floor;
    };
    const inside = (file) => file.startsWith(parent);
    return files.filter(inside).flatMap((file) =>
      imports(file)
        .filter((target) => inside(target) && floorOf(target) > floorOf(file))
        .map((target) => `${file} > ${target}`),
    );
  });
}

test('the search finds an import that runs upwards, and passes one that runs down', () => {
  const [low, high] = ['orchestrator/lab/a.ts', 'orchestrator/run/b.ts'];
  expect(upwardImports([low, high], (file) => [file === low ? high : low])).toEqual([`${low} > ${high}`]);
});

test('no source file imports from a floor above its own', () => {
  const product = sources().filter((file) => !/\.(test|fixture|config)\.ts$/.test(file));
  expect(upwardImports(product, importsOf)).toEqual([]);
});
