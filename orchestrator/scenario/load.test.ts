import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { InputError } from '../errors.js';
import { bundledFiles } from './bundled.js';
import { scenarioDocument } from './document/document.js';
import { parseSettings } from './document/settings.js';
import { MAX_FILE_BYTES } from './limits.js';
import { loadScenario, readDocument, resolveScenario, SourceDocument } from './load.js';
import { scenarioJsonSchema } from './schema.js';

const read = (text, ...overrides) =>
  resolveScenario(new SourceDocument('s.yaml', text), { set: parseSettings(overrides) });

const folder = mkdtempSync(join(tmpdir(), 'ibctl-scenario-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

describe('defaults', () => {
  test('only the topology is required', () => {
    expect(read('topology: ring-4')).toMatchObject({
      name: 's',
      scheme: 'hhc',
      controllers: ['S1'],
      leader: null,
      electionTimeoutMs: 500,
      resilience: { mode: 'replication', k: 1 },
      timeoutMs: 60_000,
      events: [],
    });
  });

  test('the seed is drawn afresh', () => {
    expect(new Set([1, 2, 3].map(() => read('topology: ring-4').seed)).size).toBeGreaterThan(1);
  });

  test("a count of controllers takes the paper's placement", () => {
    expect(read('topology: ring-16\ncontrollers: 3').controllers).toEqual(['S1', 'S6', 'S11']);
  });

  test('the election timeout is the same at any size', () => {
    expect([32, 33, 256].map((size) => read(`topology: line-${size}`).electionTimeoutMs)).toEqual([500, 500, 500]);
  });

  test('no resilience means k = 0', () => {
    expect(read('topology: ring-4\nresilience: none').resilience).toEqual({ mode: 'none', k: 0 });
  });

  test('a key with nothing after it is absent', () => {
    expect(read('topology: ring-4\nevents:\n#  - wait: 1s\nexpect:').events).toEqual([]);
  });
});

describe('files as people write them', () => {
  const clean = `topology: ring-4
scheme: hhc
controllers: [S1, S2, S3]
leader: C2
resilience: {mode: replication}
timeout: 1.1s
seed: 1
events:
  - link-down: [S1, S2]
  - controller-down: leader
  - campaign: every-link
expect:
  gbctMs: {max: 1}
  events.0.outageMs: {max: 0}
`;

  test.each([
    ['upper case', clean.toUpperCase()],
    ['lower case', clean.toLowerCase()],
    ['a BOM and CRLF', `\ufeff${clean.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
  ])('%s', (_, content) => {
    expect(loadScenario(file('s.yaml', content))).toEqual({ ...read(clean), folder });
  });

  test.each([
    ['1.1s', 1100],
    ['250 ms', 250],
    ['2min', 120_000],
    ['.5h', 1_800_000],
  ])('the duration %s', (text, ms) => {
    expect(read(`topology: ring-4\ntimeout: ${text}`).timeoutMs).toBe(ms);
  });

  test('inline names keep their first spelling, and parallel links stay', () => {
    expect(read('topology: {links: [[Core, edge], [CORE, EDGE], [edge, 7]]}').topology).toEqual({
      name: 'inline',
      switches: ['7', 'Core', 'edge'],
      links: [
        ['Core', 'edge'],
        ['Core', 'edge'],
        ['edge', '7'],
      ],
    });
  });

  test('a label names its switch', () => {
    expect(read('topology: cost266-bt\ncontrollers: berlin').controllers).toEqual(['S5']);
  });

  test("a result's scenario runs again", () => {
    const scenario = read(clean);
    const result = JSON.stringify({ format: 1, status: 'passed', scenario: scenarioDocument(scenario) });
    expect(loadScenario(file('result.json', result))).toEqual({ ...scenario, folder });
  });
});

describe('mistakes name the line and the mend', () => {
  test.each([
    ['controlers: 3', '2: unknown key "controlers". Did you mean "controllers"?'],
    ['resilience:\n  k: 1\n  mdoe: none', '4: unknown key "mdoe" in resilience. Did you mean "mode"?'],
    ['resilience: {k: 1,\n  mode: replicaton}', '3: unknown mode "replicaton". Did you mean "replication"?'],
    ['resilience: {mode: none, k: 2}', '2: the mode none survives no failure'],
    ['resilience: {k: two}', '2: k must be a number, not "two".'],
    ['scheme: hhcc', '2: unknown scheme "hhcc". Did you mean "hhc"?'],
    ['options:\n  nonsense: 1', '3: unknown key "nonsense" in options.'],
    ['Controllers:\n  - S1\n  - S9\n  - S2', '4: unknown switch "S9". The switches are S1 to S4.'],
    ['controllers: 2', '2: there must be 1, 3 or 5 controllers'],
    ['controllers: 5', '2: 5 controllers cannot each have one of 4 switches'],
    ['controllers: {S1: C1}', '2: controllers must be a count, or a list of switches'],
    ['leader: C2', '2: unknown controller "C2". Did you mean "C1"?'],
    ['timeout: 60', '2: timeout must be a duration with its unit, such as 200ms, 1.5s or 2min, not 60.'],
    ['timeout: 1,5s', '2: timeout must be a duration'],
    ['timeout: 9999h', '2: timeout must be at most'],
    ['seed: 1.5', '2: seed must be a whole number, not 1.5.'],
    ['seed: 1\nSeed: 2', '3: seed is given twice'],
    ['seed: 1\nseed: 2', '3: not valid YAML: duplicated mapping key. Keep one'],
    ['events:\n\t- wait: 1s', '3: not valid YAML: tab characters must not be used in indentation. Indent with spaces.'],
    [
      'seed:\u00a01\nleader: C1',
      '3: not valid YAML: can not read a block mapping entry; a multiline key may not be an implicit key. Retype the spaces',
    ],
    ['expect:\n  gbct: {max: 1}', '3: unknown metric "gbct". Did you mean "gbctMs"?'],
    ['expect:\n  gbctMs: 15000', '3: gbctMs must be bounds, such as {max: 15000}, not 15000.'],
    ['expect:\n  gbctMs: {min: 2, max: 1}', '3: the min of gbctMs is above its max'],
    ['expect:\n  events.0.outageMs: {max: 1}', '3: there is no event 0.'],
    ['repetitions: 3', '2: "repetitions" makes this a sweep'],
    ['__proto__: {seed: 1}', '2: unknown key "__proto__"'],
  ])('%j', (text, message) => {
    expect(() => read(`topology: ring-4\n${text}`)).toThrow(`s.yaml:${message}`);
  });

  test.each([
    ['', '1: the file is empty'],
    ['- ring-4', '1: expected lines of "key: value"'],
    ['seed: 1', '1: topology is missing'],
    ['\ntopology: rign-4', /s.yaml:2: .*Did you mean "?ring-4/],
    ['topology: line-1025', 'at most 1024'],
    ['topology:\n  links: [[A, B], [B, C], [D, E]]', '1: the topology is not connected: no link leads to D, E'],
    ['topology:\n  links:\n  - [A, B]\n  - [B, b]', '4: this link joins B to itself'],
    ['topology:\n  links:\n  - [A, B]\n  - [A]', '4: each item of links must be a pair of switches'],
    ['topology: {links: [[A, ../B]]}', '1: "../B" cannot name a switch'],
    ['topology: {links: [[A, c1]]}', '1: c1 cannot name a switch'],
    ['topology: {links: []}', '1: there are no links'],
  ])('%j', (text, message) => {
    expect(() => read(text)).toThrow(message);
    expect(() => read(text)).toThrow(InputError);
  });
});

describe('limits', () => {
  test('aliases that multiply, or refer to themselves', () => {
    const levels = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`);
    expect(() => read(`a0: &a0 [x]\n${levels.join('\n')}`)).toThrow('past the limit');
    expect(() => read('events: &all [*all]')).toThrow('past the limit');
  });

  test('events, and the steps of all campaigns together', () => {
    const events = (count, event) => read(`topology: ring-4\nevents: [${`${event},`.repeat(count)}]`);
    expect(() => events(10_001, 'wait: 1s')).toThrow('there are 10001 events, and the limit is 10000');
    expect(() => events(10_000, 'campaign: {random: 10000}')).toThrow('the limit is 50000');
  });

  test.each([0, 0.5, 101, 'fast'])('a slowdown of %s', (factor) => {
    expect(() => read('topology: ring-4', `slowdown=${factor}`)).toThrow('auto, or a number from 1 (real time) to 100');
  });

  test.each(['lostProbes', 'events.0.longestSilenceMs'])('a bound on %s without probes', (metric) => {
    const text = `topology: ring-4\nprobes: false\nevents: [link-down: [S1, S2]]\nexpect: {${metric}: {max: 0}}`;
    expect(() => read(text)).toThrow(/:2: .*not measured with "probes: false"/);
  });

  test('file size', () => {
    expect(() => loadScenario(file('big.yaml', '#'.repeat(MAX_FILE_BYTES + 1)))).toThrow('too large');
  });
});

describe('a stored result', () => {
  const whole = { format: 1, scenario: { topology: 'line-4' }, status: 'passed' };

  test.each([
    [JSON.stringify({ ...whole, format: 2 }), 'upgrade ibctl'],
    [JSON.stringify({ status: 'passed', scenario: whole.scenario, format: 2 }), 'upgrade ibctl'],
    [JSON.stringify(whole, null, 2).slice(0, -9), 'this result is damaged: it is cut short'],
    ['', 'this result is damaged: it is empty'],
  ])('%j is refused', (text, message) => {
    expect(() => loadScenario(file('result.json', text))).toThrow(message);
  });

  test('runs again, however long its figures are', () => {
    const long = JSON.stringify({ ...whole, notes: ['x'.repeat(MAX_FILE_BYTES)] });
    expect(loadScenario(file('result.json', long)).topology.name).toBe('line-4');
  });
});

test('a name that looks like a number keeps its spelling', () => {
  expect(read('Name: 1.10\ntopology: line-4').name).toBe('1.10');
  expect(read('name: 1.10\ntopology: line-4', 'name=2.50').name).toBe('2.50');
});

test("expect bounds the longest silence and the lab's own measurements", () => {
  const paths = ['longestSilenceMs', 'outside.stableMs', 'overhead.idleFramesPerSecond'];
  const bounds = [...paths, 'events.0.longestSilenceMs'].map((path) => `expect.${path}.max=1`);
  const scenario = read('topology: ring-4\nevents: [wait: 1s]', ...bounds);
  expect(Object.keys(scenario.expect)).toEqual([...paths, 'events.0.probes.longestSilenceMs']);
});

describe('overrides', () => {
  test('replace values at any depth, in any letter case', () => {
    const scenario = read(
      'topology: ring-4\nResilience: {mode: replication}\nevents: [wait: 1s]\nexpect: {fto.max: {min: 1}}',
      'resilience.K=2',
      'controllers=S1,S2,S4',
      'events.0.wait=2s',
      'events.1={switch-down: S3}',
      'expect.fto.max.max=90',
      'expect.fto.min={min: 3}',
    );
    expect(scenario).toMatchObject({
      resilience: { mode: 'replication', k: 2 },
      controllers: ['S1', 'S2', 'S4'],
      events: [{ durationMs: 2000 }, { switch: 'S3' }],
      expect: { 'fto.max': { min: 1, max: 90 }, 'fto.min': { min: 3 } },
    });
  });

  test('leave the other uses of an alias alone', () => {
    const { events } = read('topology: ring-4\nevents: [&pause {wait: 1s}, *pause]', 'events.0.wait=2s');
    expect(events.map((event) => event.durationMs)).toEqual([2000, 1000]);
  });

  test.each([
    ['sede=1', 's.yaml, with sede set to 1: unknown key "sede". Did you mean "seed"?'],
    ['seed', '--set seed: expected KEY=VALUE'],
    ['seed=[1', '--set seed: not valid YAML'],
    ['topology.links=[]', 'topology is "ring-4", which has no keys'],
    ['__proto__.seed=1', 'unknown key "__proto__"'],
  ])('%s is refused', (override, message) => {
    expect(() => read('topology: ring-4', override)).toThrow(message);
  });

  test("a mistake in a matrix's value gets the line of its key", () => {
    const source = new SourceDocument('s.yaml', 'topology: ring-4\nmatrix:\n  resilience.k: [1, x]');
    const options = { ignore: ['matrix'], set: { 'resilience.k': 'x' }, setFrom: (key) => ['matrix', key] };
    expect(() => resolveScenario(source, options)).toThrow('s.yaml:3: k must be a number');
  });
});

describe('bundled scenarios', () => {
  test.each([...bundledFiles().keys()])('%s is valid and described', (name) => {
    expect(loadScenario(name).name).toBe(name);
    expect(readDocument(name).value.description).toMatch(/\w/);
  });

  test('are found in any letter case, with or without the extension', () => {
    expect(loadScenario('RING-16.yaml').controllers).toEqual(['S1', 'S6', 'S11']);
    expect(() => loadScenario('rnig-16')).toThrow('Did you mean "ring-16"?');
  });
});

test('the JSON Schema requires the topology alone, and knows every key of a full document', () => {
  const schema = scenarioJsonSchema();
  expect(schema).toMatchObject({ required: ['topology'], additionalProperties: false });
  expect(Object.keys(schema.properties)).toEqual(
    expect.arrayContaining(Object.keys(scenarioDocument(read('topology: ring-4')))),
  );
});
