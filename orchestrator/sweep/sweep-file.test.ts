import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder, sweepOf } from '../../test/made-up-sweep.js';
import { parseSettings } from '../scenario/document/settings.js';
import { readDocument } from '../scenario/load.js';
import { parseShard, parseWhere, planRuns, selectRuns } from './plan.js';
import { resolveSweep } from './sweep-file.js';

const RINGS = 'repetitions: 3\nmatrix:\n  topology: [ring-4, ring-8]\n  controllers: [1, 3]\n';
const OWN_SCHEME = `import { Plan } from 'ibctl/scheme';
export default {
  name: 'NAME',
  boot: () => ({ failMode: 'secure', rstp: false, inBandRules: false, meters: [], ssh: false, tls: false, rules: [], dhcp: 'address' }),
  plan: () => new Plan(),
};`;
const names = (text) => sweepOf(text).cases.map(({ name }) => name);

describe('a sweep file', () => {
  it('crosses its keys in order, less what it excludes', () => {
    expect(names(`${RINGS}exclude: [{topology: "*-8", controllers: 3}]`)).toEqual([
      'topology=ring-4 controllers=1',
      'topology=ring-4 controllers=3',
      'topology=ring-8 controllers=1',
    ]);
  });

  it('sets a dotted key inside the value that another key sets whole', () => {
    const { cases } = sweepOf('topology: ring-4\nmatrix: {resilience.k: [1, 2], resilience: [{mode: replication}]}');
    expect(cases.map(({ scenario }) => scenario.resilience.k)).toEqual([1, 2]);
  });

  it('takes a list in an exclusion as one value, or as any of its items', () => {
    const file = 'topology: ring-4\nmatrix: {controllers: [1, 3, [S1, S2, S4]]}\nexclude:\n';
    expect(names(`${file}- controllers: [S1, S2, S4]`)).toEqual(['controllers=1', 'controllers=3']);
    expect(names(`${file}- controllers: [1, 3]`)).toEqual(['controllers=[S1, S2, S4]']);
  });

  it('names irregular cases, and gives their plain settings columns', () => {
    const { cases } = sweepOf(`matrix:
      setup:
        small: {topology: ring-4, events: [wait: 1s]}
        large: {topology: ring-8, controllers: 3}`);
    expect(cases.map(({ values }) => values)).toEqual([
      { setup: 'small', topology: 'ring-4' },
      { setup: 'large', topology: 'ring-8', controllers: '3' },
    ]);
    expect(cases.map(({ scenario }) => scenario.events.length)).toEqual([1, 0]);
  });

  it("lets a part pin or replace the file's keys", () => {
    const { cases } = sweepOf(`${RINGS}parts:
      a: {controllers: 3, repetitions: 1, timeout: 5s}
      b: {matrix: {topology: [line-2]}, exclude: [controllers: 3]}`);
    expect(cases.map(({ name, repetitions, scenario }) => [name, repetitions, scenario.timeoutMs])).toEqual([
      ['part=a topology=ring-4 controllers=3', 1, 5000],
      ['part=a topology=ring-8 controllers=3', 1, 5000],
      ['part=b topology=line-2 controllers=1', 3, 60_000],
    ]);
  });

  it('is the same sweep in any letter case or layout', () => {
    const shouted = '# note\nRepetitions: 3\nMATRIX: {Topology: [RING-4, Ring-8], CONTROLLERS: [1, 3]}';
    expect(names(shouted)).toEqual(names(RINGS));
    expect(sweepOf(shouted).fingerprint).toBe(sweepOf(RINGS).fingerprint);
  });

  it('is another sweep once a setting or a topology file changes', () => {
    expect(sweepOf(RINGS, { timeout: '5s' }).fingerprint).not.toBe(sweepOf(RINGS).fingerprint);
    const file = join(scratchFolder(), 'plant.txt');
    const withLinks = (links) => {
      writeFileSync(file, links);
      return sweepOf(`topology: ${file}`).fingerprint;
    };
    expect(withLinks('a b\nb c\n')).not.toBe(withLinks('a b\nb c\nc a\n'));
  });

  it('finds a scheme beside its file, and is another sweep once that code changes but not once it moves', () => {
    const withScheme = (name) => {
      const folder = scratchFolder();
      writeFileSync(join(folder, 'mine.js'), OWN_SCHEME.replace('NAME', name));
      writeFileSync(join(folder, 'own.yaml'), 'topology: ring-4\nmatrix: {scheme: [./mine.js, hhc]}');
      return resolveSweep(readDocument(join(folder, 'own.yaml')));
    };
    const [first, moved, edited] = ['one', 'one', 'two'].map(withScheme);
    expect(first.cases.map(({ name }) => name)).toEqual(['scheme=./mine.js', 'scheme=hhc']);
    expect([moved, edited].map(({ fingerprint }) => fingerprint === first.fingerprint)).toEqual([true, false]);
  });

  it.each([
    ['matrix:\n  topology:\n    - ring-4\n    - rnig-8', /sweep.yaml:4: .*rnig-8.*\n.*case topology=rnig-8/s],
    [
      'events:\n  - switch-down: S8\nmatrix:\n  topology: [ring-8, ring-4]',
      /sweep.yaml:2: .*S8.*case topology=ring-4/s,
    ],
    ['topology: ring-4\nmatrix:\n  shceme: [hhc]', /:3: unknown key "shceme".*"scheme"/],
    ['topology: ring-4\nrepetitons: 3', /:2: unknown key "repetitons".*"repetitions"/],
    ['topology: ring-4\nrepetitions: 0', /:2: repetitions must be at least 1/],
    ['matrix:\n  topology: ring-4', /:2: topology needs a list.*\[ring-4\]/],
    ['matrix:\n  topology: []', /:2: topology needs a list/],
    ['matrix:\n  topology: [ring-4, Ring-4]', /:2: topology lists "Ring-4" twice/],
    ['topology: ring-4\nmatrix:\n  resilience:\n    k: [1, 2]', /:4: .*"resilience.k: \[...\]"/],
    [
      'matrix:\n  topology: [ring-4]\n  setup:\n    a: {topology: ring-8}',
      /:4: two keys of the matrix both set topology/,
    ],
    ['topology: ring-4\nmatrix:\n  status: {a: {}}', /:3: "status" is a column/],
    [`${RINGS}exclude:\n  - {topology: ring-5}`, /:6: no case has topology "ring-5"/],
    [
      `topology: ring-4\nmatrix: {description: [${'a'.repeat(60)}, b]}\nexclude: [description: "${'*a'.repeat(15)}*c"]`,
      /:3: no case has description/,
    ],
    [`${RINGS}exclude:\n  - {scheme: hhc}`, /:6: unknown matrix key "scheme"/],
    [`${RINGS}exclude:\n  - {topology: ring-*}`, /:5: this excludes every case/],
    [`${RINGS}parts:\n  a:\n    timeout: soon`, /:7: timeout must be/],
    [RINGS.replace('3', '9000'), /:1: this makes 36000 runs/],
  ])('refuses %j', (text, message) => {
    expect(() => sweepOf(text)).toThrow(message);
  });

  it('refuses a --set that would flatten the matrix', () => {
    expect(() => sweepOf(RINGS, { controllers: 1 })).toThrow(/--set controllers: the matrix/);
  });
});

describe('a plan', () => {
  const seeds = (text) => planRuns(sweepOf(text)).map(({ seed }) => seed);

  it("derives distinct seeds from the file's, and keeps them when cases are added", () => {
    expect(new Set(seeds(RINGS)).size).toBe(12);
    expect(seeds(RINGS.replace('[ring-4', '[line-3, ring-4')).slice(6)).toEqual(seeds(RINGS));
    expect(seeds(`${RINGS}seed: 2`).filter((seed) => seeds(RINGS).includes(seed))).toEqual([]);
  });

  it('gives all cases of a repetition one seed if they are paired, which makes it another sweep', () => {
    const text = 'repetitions: 2\nmatrix: {topology: [line-2, line-3]}\n';
    const paired = sweepOf(`${text}Seeds: Paired`);
    const [first, second, ...others] = planRuns(paired).map(({ seed }) => seed);
    expect(others).toEqual([first, second]);
    expect(first).not.toBe(second);
    expect(paired.fingerprint).not.toBe(sweepOf(text).fingerprint);
    expect(sweepOf(`${text}seeds: independent`).fingerprint).toBe(sweepOf(text).fingerprint);
    expect(() => sweepOf(`${text}seeds: [1, 2]`)).toThrow(/sweep.yaml:3: .*matrix: \{seed: \[1, 2, 3\]\}/);
  });

  it('uses the seeds of a matrix as they are', () => {
    expect(seeds('topology: ring-4\nmatrix: {seed: [7, 8]}')).toEqual([7, 8]);
  });

  it.each([1, 2, 5, 13])('gives each run to one of %i shards, evenly', (count) => {
    const sweep = sweepOf(RINGS);
    const shards = Array.from({ length: count }, (_, at) => selectRuns(sweep, { shard: { index: at + 1, count } }));
    expect(
      shards
        .flat()
        .map(({ id }) => id)
        .sort(),
    ).toEqual(planRuns(sweep).map(({ id }) => id));
    expect(shards[0].length - shards.at(-1).length).toBeLessThanOrEqual(1);
  });

  it('runs every case once before it repeats any', () => {
    expect(
      selectRuns(sweepOf(RINGS), {})
        .map(({ repetition }) => repetition)
        .join(''),
    ).toBe('111122223333');
  });

  it('selects parts by name', () => {
    const sweep = sweepOf(`${RINGS}parts: {small: {topology: ring-4}, large: {topology: ring-16}}`);
    const runs = selectRuns(sweep, { parts: ['Large'], repetitions: 1 });
    expect(runs.map(({ id }) => id)).toEqual(['03-ring-16-1-r1', '04-ring-16-3-r1']);
    expect(() => selectRuns(sweep, { parts: ['larg'] })).toThrow(/no such part. Did you mean "large"/);
  });

  describe('--where', () => {
    const sweep = sweepOf(`${RINGS}parts: {small: {topology: ring-4}, large: {topology: ring-16}}`);
    const picked = (texts, parts = []) =>
      selectRuns(sweep, { where: parseWhere(texts), parts, repetitions: 1 }).map(({ id }) => id);

    it.each([
      [['controllers=3'], ['02-ring-4-3-r1', '04-ring-16-3-r1']],
      [['Controllers=3', 'topology=*-16'], ['04-ring-16-3-r1']],
      [
        ['controllers=3', 'topology=ring-4', 'CONTROLLERS=1'],
        ['01-ring-4-1-r1', '02-ring-4-3-r1'],
      ],
    ])('%j picks %j', (texts, ids) => {
      expect(picked(texts)).toEqual(ids);
    });

    it.each([
      ['controllers', /--where controllers: expected KEY=VALUE/],
      ['controllers=', /expected KEY=VALUE/],
      ['controlers=3', /--where, in sweep.yaml: .*Did you mean "controllers"/],
      ['topology=ring-5', /no case has topology "ring-5"/],
      ['topology=ring-4', /--part and --where have no run in common/],
    ])('refuses %s', (text, message) => {
      expect(() => picked([text], ['large'])).toThrow(message);
    });
  });

  it.each(['0/2', '3/2', '1', '1/0', 'a/b'])('refuses the shard %s', (text) => {
    expect(() => parseShard(text)).toThrow(/expected I\/N/);
  });
});

describe("a case's values", () => {
  const withSet = (text, ...set) => sweepOf(`topology: ring-4\n${text}`, parseSettings(set));

  it.each([
    ['links.delay: [1ms, 20ms]', 'links.delay=5ms', 'this key'],
    ['links.delay: [1ms, 20ms]', 'links={loss: 1%}', 'links.delay, which this would overwrite'],
    ['links: [{delay: 1ms}, {delay: 20ms}]', 'Links.Delay=5ms', 'links, which this would overwrite'],
    ['kind: {near: {}, far: {links: {delay: 9ms}}}', 'links.delay=5ms', 'links, which this would overwrite'],
  ])('in {%s} are safe from --set %s', (matrix, set, what) => {
    expect(() => withSet(`matrix: {${matrix}}`, set)).toThrow(`the matrix of sweep.yaml varies ${what}`);
  });

  it('are safe from the keys of their own file', () => {
    const text = 'matrix: {links: [{delay: 1ms}, {delay: 20ms}]}\nparts: {a: {links.delay: 5ms}}';
    expect(() => withSet(text)).toThrow('sweep.yaml:3: links.delay would overwrite what the matrix sets in links');
  });

  it('leave --set free beside them, and over what a part fixes', () => {
    const text = 'matrix: {links: [{delay: 1ms}, {delay: 20ms}]}\nparts: {a: {timeout: 5s}}';
    expect(withSet(text, 'links.loss=1%', 'timeout=9s').cases.map(({ scenario }) => scenario)).toMatchObject([
      { links: { delayMs: 1, loss: 0.01 }, timeoutMs: 9000 },
      { links: { delayMs: 20, loss: 0.01 }, timeoutMs: 9000 },
    ]);
  });

  it('stay as typed, in names and in what the scenario takes as text', () => {
    const external = 'scheme: external\noptions: {controller: {command: [app, x, y]}}\n';
    const matrix = 'matrix: {options.controller.command.1: [1.1, 1.10, 007]}';
    const { cases } = withSet(external + matrix, 'options.controller.command.2=2.50');
    expect(cases.map(({ name, scenario }) => [name.split('=')[1], ...scenario.options.controller.command])).toEqual([
      ['1.1', 'app', '1.1', '2.50'],
      ['1.10', 'app', '1.10', '2.50'],
      ['007', 'app', '007', '2.50'],
    ]);
    expect(names('topology: ring-4\nmatrix: {v: {1.10: {name: 2.0}}}\nparts: {3.0: {}}')).toEqual([
      'part=3.0 v=1.10 name=2.0',
    ]);
  });

  it('are excluded as typed, or else by their size', () => {
    const text = 'topology: ring-4\nmatrix: {name: [1.1, 1.10, 2.0]}\nexclude: [{name: [1.1, 2]}]';
    expect(names(text)).toEqual(['name=1.10']);
  });

  it('draw the same seeds however a number is typed', () => {
    const seeds = (factor) => planRuns(withSet(`matrix: {slowdown: [${factor}]}`)).map(({ seed }) => seed);
    expect(seeds('1.50')).toEqual(seeds('1.5'));
  });
});

it('the cases of a sweep share a topology, which is made once', () => {
  const [first, second] = sweepOf('topology: long-haul-50\nmatrix: {seed: [1, 2]}').cases;
  expect(first.scenario.topology).toBe(second.scenario.topology);
});
