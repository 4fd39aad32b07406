import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { extract } from 'tar-stream';
import { expect, onTestFinished, test } from 'vitest';
import { layOutPackages, readBuildContext } from './build-context.js';

const manifest = (version, ...needs) =>
  JSON.stringify({ version, dependencies: Object.fromEntries(needs.map((name) => [name, '*'])) });

/** ibctl as a project's dependency: its packages are hoisted beside it, and two versions of `long` are in use. */
function install() {
  const modules = join(realpathSync(mkdtempSync(join(tmpdir(), 'ibctl-'))), 'node_modules');
  onTestFinished(() => rmSync(dirname(modules), { recursive: true }));
  const write = (path, content) => {
    mkdirSync(dirname(join(modules, path)), { recursive: true });
    writeFileSync(join(modules, path), content);
  };
  write('ibctl/package.json', manifest('1', 'etcd3', 'vega'));
  write('ibctl/images/ovs/bin/boot-switch', '');
  write('ibctl/scripts/build-native', '');
  write('ibctl/dist/controller/store.js', "import { Etcd3 } from 'etcd3';");
  write('ibctl/dist/report/chart.js', "import 'vega';");
  write('vega/package.json', manifest('1'));
  write('etcd3/package.json', manifest('1', 'grpc', 'long'));
  write('etcd3/index.d.ts', '');
  write('etcd3/node_modules/long/package.json', manifest('4'));
  write('grpc/package.json', manifest('1', 'long', 'etcd3'));
  write('long/package.json', manifest('5'));
  return { modules, root: join(modules, 'ibctl'), write };
}

test('each package still finds the version of its dependency that it was installed with', () => {
  const { modules, root } = install();
  const layout = [...layOutPackages(root, ['etcd3'])].map(([place, folder]) => [place, relative(modules, folder)]);
  expect(Object.fromEntries(layout)).toEqual({
    'node_modules/etcd3': 'etcd3',
    'node_modules/grpc': 'grpc',
    'node_modules/long': 'etcd3/node_modules/long',
    'node_modules/grpc/node_modules/long': 'long',
  });
});

test('the archive has runnable scripts, and only the packages that nodes import', async () => {
  const modes = {};
  for await (const entry of readBuildContext(install().root).archive().pipe(extract())) {
    modes[entry.header.name] = entry.header.mode;
    entry.resume();
  }
  expect(modes).toMatchObject({ 'images/ovs/bin/boot-switch': 0o755, 'node_modules/etcd3/package.json': 0o644 });
  expect(Object.keys(modes).filter((name) => /vega|\.d\.ts/.test(name))).toEqual([]);
});

test.each([
  ['ibctl/dist/controller/store.js', "import 'etcd3';", true],
  ['ibctl/images/ovs/bin/boot-switch', 'true', true],
  ['long/package.json', manifest('6'), true],
  ['vega/package.json', manifest('2'), false],
  ['ibctl/images/native/wire.c', '', true],
  ['ibctl/dist/native/wire', '', false],
  ['ibctl/dist/.tsbuildinfo', '{}', false],
])('rewriting %s to %s makes the images stale: %s', (path, content, stale) => {
  const { root, write } = install();
  const before = readBuildContext(root).fingerprint;
  write(path, content);
  expect(readBuildContext(root).fingerprint !== before).toBe(stale);
});
