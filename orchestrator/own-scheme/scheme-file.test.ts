import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { afterAll, describe, expect, test } from 'vitest';
import { schemeOf } from '../../schemes/registry.js';
import { viewOf } from '../../schemes/test-views.js';
import { readSchemeFile } from './scheme-file.js';
import { tryScheme } from './trial.js';

const root = realpathSync(mkdtempSync(join(tmpdir(), "a user's schemé #")));
afterAll(() => rmSync(root, { recursive: true }));

function folderWith(files) {
  const folder = mkdtempSync(join(root, 'case-'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

const FACTORY = "failMode: 'secure', rstp: false, inBandRules: false, meters: [], ssh: false, tls: false";
const SCHEME = `import { Cookie, defineScheme, Plan } from 'ibctl/scheme';
export default defineScheme({
  name: 'mine',
  boot: () => ({ ${FACTORY}, rules: [], dhcp: 'address' }),
  plan(view) {
    const plan = new Plan();
    for (const { id } of view.switches) plan.add(id, { priority: 1, cookie: Cookie.scheme, match: {}, actions: [] });
    return plan;
  },
});
`;
const settings = { options: {}, resilience: { mode: 'none', k: 0 } };
const loaded = (schemeFile) => schemeOf({ scheme: schemeFile.name, schemeFile });
const sha256 = (text) => createHash('sha256').update(text).digest('hex');

describe('a scheme loads where ibctl is not installed', () => {
  const commonJs = SCHEME.replace(/import (.*) from (.*);/, 'const $1 = require($2);');
  test.each([
    ['TypeScript', './a.ts', { 'a.ts': SCHEME.replace('plan(view)', 'plan(view: { switches: { id: string }[] })') }],
    ['JavaScript, without ./', 'a.js', { 'a.js': SCHEME }],
    ['CommonJS', './a.cjs', { 'a.cjs': commonJs.replace('export default', 'module.exports =') }],
    ['a plain object', './a.mjs', { 'a.mjs': SCHEME.replace('defineScheme({', '({') }],
    ['Windows line ends and a byte order mark', './a.ts', { 'a.ts': `\ufeff${SCHEME.replaceAll('\n', '\r\n')}` }],
    [
      'a package that exports only an ES module',
      '@lab/mine',
      {
        'node_modules/@lab/mine/package.json': '{"type": "module", "exports": {"import": "./lib/main.js"}}',
        'node_modules/@lab/mine/lib/main.js': SCHEME,
      },
    ],
  ])('from %s', (_, text, files) => {
    const file = readSchemeFile(text, folderWith(files));
    tryScheme(file, settings, 1);
    expect(file.name).toBe('mine');
    expect(loaded(file).plan(viewOf('line-3'), settings).switches.size).toBe(3);
  });
});

test('a name that is no path and no installed package is left to the caller', () => {
  expect(readSchemeFile('hcc', root)).toBeUndefined();
});

test('a missing file is named, with the one that was probably meant', () => {
  const folder = folderWith({ 'mine/scheme.ts': SCHEME });
  expect(() => readSchemeFile('./mine', folder)).toThrow(
    `no scheme file ${folder}/mine. Did you mean ./mine/scheme.ts?`,
  );
});

test("the digest is the file's own, wherever it stands, and follows what it imports", () => {
  expect(readSchemeFile('./a.ts', folderWith({ 'a.ts': SCHEME })).digest).toBe(sha256(SCHEME));
  const importing = `import { name } from './b.js';\n${SCHEME.replace("name: 'mine'", 'name')}`;
  const folder = folderWith({ 'a.ts': importing });
  for (const name of ['first', 'second']) {
    const part = `export const name = '${name}';`;
    writeFileSync(join(folder, 'b.ts'), part);
    expect(readSchemeFile('./a.ts', folder)).toMatchObject({ name, digest: sha256(importing + part) });
  }
});

describe('a mistake is placed at its line', () => {
  test.each([
    ['return plan;', 'return plan +;', /:8:\d+: Unexpected/],
    ['import {', "import './gone.js'; import {", /:1:8: Could not resolve "\.\/gone\.js"/],
    ['export default', 'throw new Error("early"); export default', /:2:7: the scheme threw Error: early/],
    ['export default', 'export const mine =', /:2: no scheme here/],
    ['plan(view)', 'plans(view)', /:2: this is not a scheme: plan: expected a function/],
    ["'mine',", "'mine',\n  leed() {},", /:4: this is not a scheme: unknown key: "leed"/],
    ["'mine'", "'HHC'", /:3: the name HHC is taken/],
    ["'mine',", "'mine', cannotSurvive: { fire: 'no' },", /:3: .*cannotSurvive.*fire/],
    ["'mine',", "'mine', agent: { file: './gone.ts' },", /:3: there is no agent file/],
    ['view.switches', 'view.swiches', /:7:\d+: plan threw TypeError/],
    ['return plan;', "throw 'text';", /:5: plan threw text/],
    ['return plan;', 'return [];', /:5: plan must return a Plan\./],
    ['plan(view)', 'async plan(view)', /:5: plan must return a Plan, at once/],
    ['match: {}', "match: { ipDest: '10.0.0.1' }", /:5: .*rules\[0\]\.match: unknown key: "ipDest"/],
    ['match: {}', "match: { ipDst: '10.0.0' }", /:5: .*ipDst: expected an IPv4 address/],
    ['Cookie.scheme', 'Cookie.boot', /:5: .*cookie: expected one of the controller's/],
    ['add(id,', "add('S1',", /:5: plan has entries for "S1"/],
    ['priority: 1', 'priority: (globalThis.calls = (globalThis.calls ?? 0) + 1)', /:5: .*must be pure/],
    ["'secure'", "'safe'", /:4: in what boot returns, failMode/],
    ['rules: [],', "rules: [], controllers: ['tcp:10.10.0.1:6633'],", /:4: .*unknown key: "controllers"/],
    ["'address'", "'agent'", /:4: dhcp: 'agent' needs an agent/],
  ])('%s written as %s', (right, wrong, message) => {
    const folder = folderWith({ 'a.ts': SCHEME.replace(right, wrong) });
    const load = () => tryScheme(readSchemeFile('./a.ts', folder), settings, 1);
    expect(load).toThrow(message);
    expect(load).toThrow(
      expect.objectContaining({ name: 'SchemeError', message: expect.stringContaining(`${folder}/a.ts:`) }),
    );
  });

  test('in the imported file that threw', () => {
    const folder = folderWith({
      'a.ts': `import { fail } from './lib/b.js';\n${SCHEME.replace('return plan', 'return fail()')}`,
      'lib/b.ts': 'export function fail(): never {\n  throw new RangeError("no path");\n}',
    });
    const scheme = loaded(readSchemeFile('./a.ts', folder));
    expect(() => scheme.plan(viewOf('line-2'), settings)).toThrow(
      `${folder}/lib/b.ts:2:9: plan threw RangeError: no path`,
    );
  });
});

test("an agent is one small program, which gets the switch's arguments and says where it throws", async () => {
  const scheme = SCHEME.replace("'mine',", "'mine', agent: { file: './agent.ts', arguments: (mac) => [mac] },");
  const agent = `import { macToNumber } from 'ibctl/scheme/agent';
console.log(macToNumber(process.argv[2] as string));
setTimeout(() => { throw new Error('late'); });`;
  const folder = folderWith({ 'a.ts': scheme, 'agent.ts': agent });
  const file = readSchemeFile('./a.ts', folder);
  expect(file.digest).toBe(sha256(scheme + agent));

  const boot = loaded(file).boot('00:00:00:00:01:00', {});
  expect(boot.agentCode.length).toBeLessThan(50_000);
  const program = join(folderWith({ 'agent.mjs': boot.agentCode }), 'agent.mjs');
  const args = ['--enable-source-maps', program, ...boot.agent.slice(1)];
  expect(await execa(process.execPath, args, { reject: false })).toMatchObject({
    exitCode: 1,
    stdout: '256',
    stderr: `${folder}/agent.ts:3:26: the agent threw Error: late`,
  });
});

test('an agent that is defined and not exported is refused', () => {
  const scheme = SCHEME.replace("'mine',", "'mine', agent: { file: './agent.ts' },");
  const agent = "import { defineAgent } from 'ibctl/scheme/agent';\ndefineAgent(() => ({}));";
  const folder = folderWith({ 'a.ts': scheme, 'agent.ts': agent });
  expect(() => readSchemeFile('./a.ts', folder)).toThrow(`${folder}/agent.ts: export the agent`);
});

test.each([
  ['plan', 'return plan;', 'for (;;);'],
  ['boot', 'rules: [],', 'rules: (() => { for (;;); })(),'],
])('an endless loop in %s is broken off, and left for the run to name', (_, right, wrong) => {
  const file = readSchemeFile('./a.ts', folderWith({ 'a.ts': SCHEME.replace(right, wrong) }));
  expect(() => tryScheme(file, settings, 1)).not.toThrow();
});
