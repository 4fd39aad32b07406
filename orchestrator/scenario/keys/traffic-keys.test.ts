import { expect, test } from 'vitest';
import { InputError } from '../../errors.js';
import { scenarioDocument } from '../document/document.js';
import { linkQualities } from '../link-quality.js';
import { resolveScenario, SourceDocument } from '../load.js';

const read = (text, topology = 'ring-4') =>
  resolveScenario(new SourceDocument('s.yaml', `topology: ${topology}\n${text}`));

test('without the keys there are no hosts, limits, queues or BFD', () => {
  expect(read('')).toMatchObject({ links: { bandwidth: null }, traffic: null, queuing: false, bfdIntervalMs: null });
});

test('traffic has a host on each switch, a flow for each pair, and the recovery of the control paths', () => {
  const hosts = ['S1', 'S2', 'S3', 'S4'];
  expect(read('traffic: {}').traffic).toEqual({ hosts, flows: 12, load: 0, recovery: 'restoration' });
  expect(read('traffic: {}\nresilience: protection', 'ring-20').traffic).toMatchObject({
    flows: 240,
    recovery: 'protection',
  });
});

test.each([
  ['resilience: protection', 16],
  ['traffic: {recovery: protection}', 16],
  ['resilience: restoration', null],
  ['resilience: restoration\nbfd: 50ms', 50],
  ['resilience: protection\nbfd: false', null],
])('BFD with %j', (text, intervalMs) => expect(read(text).bfdIntervalMs).toBe(intervalMs));

test.each([
  ['10Mbit', 10e6],
  ['1.5 mbps', 1.5e6],
  ['500kbit/s', 500e3],
  ['1Gb/s', 1e9],
])('the bandwidth %s', (text, bits) => expect(read(`links: {bandwidth: ${text}}`).links.bandwidth).toBe(bits));

test('links take a bandwidth one by one, and the document gives the same scenario back', () => {
  const scenario = read(
    `links:
  bandwidth: 10Mbit
  each:
    - {link: [s2, s1], bandwidth: 1234567kbit}
    - {link: [S1, S2, 2], bandwidth: 1Mbit}
traffic: {hosts: [S2, S3], load: 0.5}
queuing: true
bfd: 30ms`,
    '{links: [[S1, S2], [S2, S3], [S1, S2]]}',
  );
  const bandwidths = linkQualities(scenario.links, scenario.topology.links).map(({ bandwidth }) => bandwidth);
  expect(bandwidths).toEqual([1_234_567_000, 10e6, 1e6]);
  expect(resolveScenario(new SourceDocument('s.json', JSON.stringify(scenarioDocument(scenario))))).toEqual(scenario);
});

test.each([
  ['links: {bandwidth: 10}', /with its unit, such as/],
  ['links: {bandwidth: 10MB}', /with its unit, such as/],
  ['links: {bandwidth: 1kbit}', /at least 100kbit/],
  ['links: {each: [{link: [S1, S3], bandwidth: 1Mbit}]}', /no link joins S1 and S3/],
  ['links: {each: [{link: [S1, S2, 2], bandwidth: 1Mbit}]}', /no cable 2/],
  ['traffic: {load: 1.2}', /Add "links: \{bandwidth/],
  ['traffic: {load: 1, hosts: [S1, S3]}\nlinks: {bandwidth: 1Mbit}', /both ends of a link/],
  ['traffic: {load: 120}', /3/],
  ['traffic: {load: 1, flows: 7}\nlinks: {bandwidth: 1Mbit}', /at least 8 flows/],
  ['traffic: {hosts: [S1, S9]}', /unknown switch "S9"/],
  ['traffic: {hosts: [S1, s1]}', /named twice/],
  ['traffic: {hosts: [S1, S2], flows: 2001}', /can carry 2000 flows/],
  ['traffic: {recovery: replication}', /protection/],
  ['bfd: 20', /an interval from/],
])('%j is refused with its line', (text, message) => {
  expect(() => read(text)).toThrow(InputError);
  expect(() => read(text)).toThrow(message);
  expect(() => read(text)).toThrow(/s\.yaml:2/);
});

test('a large network must say where its hosts are', () => {
  expect(() => read('traffic: {}', 'ring-100')).toThrow(/List their switches under "hosts"/);
});
