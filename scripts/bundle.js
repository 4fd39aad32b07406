// Bundles the programs that run in a lab's own kernel into dist/bundled, each at its path under dist. They start sooner
// from one file that is compiled already, and read the same files wherever npm has put their packages.
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { BUNDLES } from '../dist/orchestrator/lab/backends/uml/paths.js';
import { compile } from './compile.js';

const PROGRAMS = [
  'orchestrator/run/guest/main.js',
  'orchestrator/workloads/traffic/host-program.js',
  'images/controller/main.js',
  'schemes/loading/in-switch.js',
];

/** Another version of Node.js refuses the compiled code, and compiles the source instead. */
const LOADER = `const { readFileSync } = require('node:fs');
const filename = __filename.replace(/js$/, 'bundle');
const script = new (require('node:vm').Script)(readFileSync(filename, 'utf8'), { filename, cachedData: readFileSync(filename + '.v8') });
script.runInThisContext()(require, require, __dirname, 'file://' + __filename);
`;

/** Leaves no import statement, so that a bundle can be the body of a function. */
const builtInsByRequire = {
  name: 'built-ins by require',
  setup(bundler) {
    bundler.onResolve({ filter: /^[a-z]/ }, ({ path }) => (isBuiltin(path) ? { path, namespace: 'built-in' } : null));
    bundler.onLoad({ filter: /./, namespace: 'built-in' }, ({ path }) => ({
      contents: `module.exports = requireBuiltIn(${JSON.stringify(path)});`,
    }));
  },
};

/** ssh2 does without these. Looking for them would make a run depend on what npm has installed, and where. */
const withoutAddons = {
  name: 'without addons',
  setup(bundler) {
    bundler.onResolve({ filter: /\.node$|^cpu-features$/ }, ({ path }) => ({ path, namespace: 'addon' }));
    bundler.onLoad({ filter: /./, namespace: 'addon' }, () => ({
      contents: "module.exports = {}; throw new Error('not bundled');",
    }));
  },
};

async function bundle(program) {
  const { outputFiles } = await build({
    entryPoints: [join('dist', program)],
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    // Names stay, for stack traces. The comments that name each file would differ between installations.
    minifyWhitespace: true,
    lineLimit: 200,
    define: { 'import.meta.url': 'importMetaUrl' },
    plugins: [withoutAddons, builtInsByRequire],
    logLevel: 'error',
  });
  return `(async function (require, requireBuiltIn, __dirname, importMetaUrl) { 'use strict';\n${outputFiles[0].text}\n})`;
}

async function write(program) {
  const file = join(BUNDLES, program.replace(/js$/, 'bundle'));
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, await bundle(program));
  writeFileSync(join(BUNDLES, program), LOADER);
  await compile(file);
}

rmSync(BUNDLES, { recursive: true, force: true });
await Promise.all(PROGRAMS.map(write));
writeFileSync(join(BUNDLES, 'package.json'), '{ "type": "commonjs" }\n');
// etcd3 reads its protocol from beside its own folder.
const etcd3 = dirname(createRequire(import.meta.url).resolve('etcd3/package.json'));
cpSync(join(etcd3, 'proto'), join(BUNDLES, 'images/proto'), { recursive: true });
