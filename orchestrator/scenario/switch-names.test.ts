import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { scenarioDocument } from './document/document.js';
import { loadScenario } from './load.js';
import { shownName, withShownNames } from './shown-names.js';

const folder = mkdtempSync(join(tmpdir(), 'ibctl-names-'));
afterAll(() => rmSync(folder, { recursive: true }));

function load(name, text) {
  writeFileSync(join(folder, name), text);
  return loadScenario(join(folder, name));
}

function on(links, text) {
  writeFileSync(join(folder, 'net.csv'), `source,target\n${links.replaceAll(' ', '\n')}\n`);
  return load('s.yaml', `topology: net.csv\n${text}`);
}

const FROM_ZERO = 's0,s1 s1,s2 s2,s3 s3,s0';
const OWN = 'core0,agg1 agg1,agg2 agg2,edge3 edge3,core0';
const shown = ({ topology }, names) => names.map((name) => shownName(topology, name));

test.each([
  [FROM_ZERO, 's1', 's2'],
  [FROM_ZERO.toUpperCase(), 'S1', 'S2'],
  ['s3,s1 s1,s2 s2,core', 's1', 's2'],
  [OWN, 'agg1', 'agg2'],
])('in %s, %s and %s are the switches that the file calls so, also when the result runs again', (links, a, b) => {
  const scenario = on(links, `controllers: [${a}]\nevents: [link-down: [${a}, ${b}]]`);
  expect([scenario.controllers, scenario.events[0].link]).toEqual([['S2'], ['S2', 'S3']]);
  expect(shown(scenario, scenario.events[0].link)).toEqual([a, b]);
  const stored = scenarioDocument(scenario);
  expect(load('result.json', JSON.stringify({ format: 1, scenario: stored }))).toEqual(scenario);
  expect(load('stored.json', JSON.stringify(stored))).toEqual(scenario);
});

test('a stored result whose events name S-numbers means those', () => {
  const topology = {
    switches: ['S1', 'S2', 'S3'],
    links: [
      ['S1', 'S2'],
      ['S2', 'S3'],
    ],
    labels: { S1: 'S0', S2: 'S1', S3: 'S2' },
  };
  const scenario = { topology, controllers: ['S1'], events: [{ 'link-down': ['S1', 'S2'] }] };
  expect(load('result.json', JSON.stringify({ format: 1, scenario }))).toMatchObject({
    controllers: ['S1'],
    events: [{ link: ['S1', 'S2'] }],
  });
});

test('a number or another letter case serves while it can mean only one switch', () => {
  expect(on(OWN, 'controllers: [AGG1, S3, s4]').controllers).toEqual(['S2', 'S3', 'S4']);
  expect(on('s1,s2 s2,s3', 'controllers: [S2]').controllers).toEqual(['S2']);
});

test.each([
  [FROM_ZERO, 'controllers: [S1]', '"S1" could mean "s1" (S2 in results) or "s0" (S1 in results)'],
  [FROM_ZERO, 'controllers: [s9]', 'unknown switch "s9". Choose from s0, s1, s2, s3.'],
  [FROM_ZERO, 'events: [add-switch: {name: s4, links: [s0]}]', 'S4 is what results call the switch s3'],
  [OWN, 'events: [add-switch: {name: Agg1, links: [core0]}]', 'there is a switch agg1 already'],
  [OWN, 'events: [link-down: [core0, agg2]]', 'no link joins core0 and agg2. core0 is linked to agg1, edge3.'],
  [OWN, 'events: [link-up: [agg1, agg2]]', 'the link agg1-agg2 is already up'],
  [OWN, 'events: [switch-up: S2]', 'agg1 is already up'],
  [OWN, 'traffic: {hosts: [agg1, S2]}', 'agg1 is named twice'],
  [OWN, 'domains: {A: {switches: [core0]}, B: {switches: [agg1]}}', 'no domain has agg2, edge3'],
])('in %s, %s is refused in the words of the file', (links, text, message) => {
  expect(() => on(links, text)).toThrow(`s.yaml:2: ${message}`);
});

test('names that YAML takes for numbers keep their spelling', () => {
  const scenario = on('1.10,1.1 1.1,007', 'controllers: [1.10, 1.1, 007]');
  expect(shown(scenario, scenario.controllers)).toEqual(['1.10', '1.1', '007']);
});

test("a sentence gets the user's names, and the files in it keep theirs", () => {
  const topology = { labels: { S1: 'S2', S2: 'agg\u001b1', S3: 'hub', S4: 'hub' } };
  expect(withShownNames(topology, 'link-down S1-S2#2: S3 and S12 are stuck; see logs/S2.log, S1.txt and S2.')).toBe(
    'link-down S2-agg 1#2: hub (S3) and S12 are stuck; see logs/S2.log, S1.txt and agg 1.',
  );
});

test('where labels hide ids such as s1, both select their switch, and S1 is refused with both readings', () => {
  const nodes = ['Paris', 'Rome'].map((label, index) => ({ id: `s${index}`, label }));
  writeFileSync(join(folder, 'net.json'), JSON.stringify({ nodes, links: [{ source: 's0', target: 's1' }] }));
  const at = (name) => load('s.yaml', `topology: net.json\nseed: 1\ncontrollers: [${name}]`);
  expect(['Rome', 's1', 's0', 'S2'].map((name) => at(name).controllers[0])).toEqual(['S2', 'S2', 'S1', 'S2']);
  expect(() => at('S1')).toThrow(/could mean "s1" \(S2 in results\) or "s0" \(S1 in results\)/);
  expect(load('stored.json', JSON.stringify(scenarioDocument(at('s0'))))).toEqual(at('s0'));
});
