import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bundledFiles } from '../bundled.js';
import { loadScenario, resolveScenario, SourceDocument } from '../load.js';
import { scenarioDocument } from './document.js';

const read = (document, folder = '/nowhere') =>
  resolveScenario(new SourceDocument(join(folder, 's.json'), JSON.stringify(document)));

const duration = fc
  .integer({ min: 1, max: 1e7 })
  .chain((n) => fc.constantFrom(`${n}ms`, `${n / 1000}s`, `${1 + n / 1000}ms`));

/** S1 and S2 are always linked, and there are at least five switches. */
const topology = fc.oneof(
  fc.constantFrom('ring-8', 'grid-9', 'LINE-5', 'star-6', '2-ring-11'),
  fc.record(
    {
      name: fc.constantFrom('ring-8', 'grid-7', 'plant.gml', 'inline'),
      links: fc
        .array(fc.nat(), { minLength: 4, maxLength: 12 })
        .map((parents) => parents.map((parent, index) => [`S${1 + (parent % (index + 1))}`, `S${index + 2}`])),
      labels: fc.dictionary(fc.constantFrom('S1', 'S2', 'S3'), fc.string({ unit: 'grapheme' })),
      notes: fc.array(fc.string()),
    },
    { requiredKeys: ['links'] },
  ),
);

/** Each group of events leaves the network as it found it. */
const events = fc
  .array(
    fc.oneof(
      fc.constantFrom(
        [{ 'link-down': ['s2', 's1'] }, { 'link-up': ['S1', 'S2', 1] }],
        [
          { together: [{ 'link-silent': ['S1', 'S2'] }, { 'switch-down': 'S3' }] },
          { 'switch-up': 'S3' },
          { 'link-up': ['S1', 'S2'] },
        ],
        [{ 'link-silent': { from: 's2', to: 'S1' } }, { 'link-up': ['S1', 'S2'] }],
        [
          { 'link-set': { link: ['S1', 'S2'], loss: '0.7%', bandwidth: 'unlimited' } },
          { 'link-flap': { link: ['S1', 'S2'] } },
        ],
        [{ 'add-link': ['S1', 'S2'] }, { campaign: { random: 4, faults: 'all' } }, { campaign: 'every-link-lossy' }],
        [{ 'controller-down': 'leader' }, { 'controller-up': 'c1' }],
        ...['every-link', 'every-link-silent', 'every-switch', { random: 9 }].map((campaign) => [{ campaign }]),
      ),
      duration.map((wait) => [{ wait }]),
      duration.map((within) => [{ 'random-fault': { within } }]),
    ),
  )
  .map((groups) => [
    { 'add-switch': { name: 'A', links: ['S1'] }, at: '0s' },
    {
      'add-switch': [
        { name: 'B', links: ['D'] },
        { name: 'D', links: ['a'] },
      ],
    },
    ...groups.flat(),
  ]);

const documents = fc.record(
  {
    name: fc.stringMatching(/^[ -~]{1,20}$/),
    topology,
    controllers: fc.constantFrom(1, 3, 5, 'S2', ['S1', 's1', 'S4']),
    leader: fc.constant('c1'),
    electionTimeout: fc.constant('1.5s'),
    resilience: fc.constantFrom('none', { k: 2 }, { mode: 'Replication' }),
    timeout: duration,
    slowdown: fc.constantFrom('Auto', 1, 2.5),
    timers: fc.constant({ round: '0.2s' }),
    links: fc.record({ delay: fc.constant('1.5ms'), loss: fc.nat(1e5).map((n) => `${n / 1000}%`) }),
    seed: fc.nat(),
    probes: fc.boolean(),
    events,
    expect: fc.dictionary(fc.constantFrom('gbctms', 'fto.max', 'scheme.rounds'), fc.record({ max: fc.nat() })),
  },
  { requiredKeys: ['topology'] },
);

test('a document loads back as the scenario that it was made from', () => {
  fc.assert(
    fc.property(documents, (document) => {
      const scenario = read(document);
      expect(read(scenarioDocument(scenario), scenario.folder)).toEqual(scenario);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test.each([...bundledFiles().keys()])('so does that of %s', (name) => {
  const scenario = loadScenario(name);
  expect(read(scenarioDocument(scenario), scenario.folder)).toEqual(scenario);
});

test('a built-in topology keeps its name', () => {
  expect(scenarioDocument(read({ topology: 'Ring-8' })).topology).toBe('ring-8');
});

test('a topology from a file needs the file no more', () => {
  const folder = mkdtempSync(join(tmpdir(), 'ibctl-scenario-'));
  const nodes = 'node [ id 0 label "New York" ] node [ id 1 label "Chicago" ]';
  writeFileSync(join(folder, 'net.gml'), `graph [ ${nodes} edge [ source 1 target 0 ] ]`);
  writeFileSync(join(folder, 's.yaml'), 'topology: net.gml\ncontrollers: [chicago]');
  const scenario = loadScenario(join(folder, 's.yaml'));
  rmSync(folder, { recursive: true });

  expect(scenario).toMatchObject({ controllers: ['S2'], topology: { labels: { S1: 'New York', S2: 'Chicago' } } });
  expect(read(scenarioDocument(scenario), scenario.folder)).toEqual(scenario);
});
