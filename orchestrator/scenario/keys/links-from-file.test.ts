import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/made-up-sweep.js';
import { scenarioDocument } from '../document/document.js';
import { linkQualities } from '../link-quality.js';
import { resolveScenario, SourceDocument } from '../load.js';

const SAME_LABEL = readFileSync(join(import.meta.dirname, '../../../topologies/fixtures/awkward/same-label.gml'));
const SOME = 'source,target,delay_ms,bw_mbps,loss (%)\na,b,,,\nb,c,12,4,2';
const WIRED = JSON.stringify({
  links: [['a', 'b', { port1: 7, port2: 5, delay: '1ms' }]],
  datapathIds: { a: 'b2' },
  switches: ['a', 'b'],
  hosts: [{ name: 'h1', at: 'b', ip: '10.0.0.1', link: { delayMs: 1 } }],
});

function read(network, text = '') {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'net'), network);
  return resolveScenario(new SourceDocument(join(folder, 's.yaml'), `topology: net\n${text}`));
}

const qualities = ({ links, topology }) => linkQualities(links, topology.links);
const delays = (scenario) => qualities(scenario).map(({ delayMs }) => delayMs);
const again = (scenario, set) =>
  resolveScenario(new SourceDocument('s.json', JSON.stringify(scenarioDocument(scenario))), { set });

test('a link without a value among others that have one is plain, with a note, and stays so when stored', () => {
  const scenario = read(SOME, 'links: {delay: distance, bandwidth: file, loss: file}');
  expect(qualities(scenario)).toEqual([
    { bandwidth: null, delayMs: 0, jitterMs: 0, loss: 0 },
    { bandwidth: 4e6, delayMs: 12, jitterMs: 0, loss: 0.02 },
  ]);
  expect(scenario.topology.notes).toContain('The topology gives the link a-b no delay, so it is instant.');
  expect([qualities(again(scenario)), again(scenario).topology]).toEqual([qualities(scenario), scenario.topology]);
});

test.each([
  ['a map that lacks a length', 'source,target,km\na,b,\nb,c,80', ''],
  ['a value that could not be read', 'source;target;delay_ms\na;b;1,500\nb;c;2', ''],
  ['a link that an event adds', SOME, 'events: [add-link: [a, c]]'],
])('%s is not taken for plain, and the fallback mends it', (_, network, events) => {
  expect(() => read(network, `links: {delay: distance}\n${events}`)).toThrow(
    /s.yaml:2: net gives the link a-. no delay/,
  );
  const { links } = read(network, `links: {delay: distance, fallback: {delay: 7ms}}\n${events}`);
  expect(links.impaired.map(({ delayMs }) => delayMs)).toContain(7);
});

test('all links that lack a length are named at once, and one delay serves them', () => {
  expect(() => read(SAME_LABEL, 'links: {delay: distance}')).toThrow(
    'net gives 2 links (Quay-Junction (S2), Quay-Junction (S3)) no delay',
  );
  expect(delays(read(SAME_LABEL, 'links: {delay: distance, fallback: {delay: 2ms}}'))).toEqual([2, 2]);
  const each = '[{link: [Quay, Junction (S2)], delay: 2ms}, {link: [Quay, junction (s3)], delay: 3ms}]';
  expect(delays(read(SAME_LABEL, `links: {delay: distance, each: ${each}}`))).toEqual([2, 3]);
});

test.each(['Washington, DC', "it's: #1", 'null', '1.10', '[a]'])('the advised entry for %j can be pasted', (name) => {
  const network = JSON.stringify({ links: [[name, 'b']] });
  let advice = '';
  try {
    read(network, 'links: {delay: distance}');
  } catch ({ message }) {
    advice = /"(each: .*)"/.exec(message)[1];
  }
  expect(delays(read(network, `links: {delay: distance, ${advice}}`))).toEqual([2]);
});

test("a file's loss counts only when it is asked for, and a run that does not ask says so", () => {
  const scenario = read(SOME);
  expect(qualities(scenario)[1].loss).toBe(0);
  expect(scenario.topology.notes).toEqual([expect.stringContaining('write "loss: file" under links')]);
  expect(read(SOME, 'links: {loss: 0%}').topology.notes).toBeUndefined();
  expect(again(scenario, { 'links.loss': 'file' }).topology.notes.join()).not.toContain('does not use');
  expect(() => read('a b', 'links: {loss: file}')).toThrow('net gives the link a-b no loss');
  expect(() => read(SOME, 'links: {fallback: {loss: 1%}}')).toThrow('no effect without "loss: file"');
});

test('hosts, ids and ports are stored with the scenario', () => {
  const { topology } = again(read(WIRED, 'links: {delay: distance}'));
  expect(topology).toMatchObject({
    datapathIds: { S1: '00000000000000b2' },
    ports: [[7, 5]],
    hosts: [{ name: 'h1', at: 'S2', port: 1, ip: '10.0.0.1/8', link: { delayMs: 1 } }],
  });
});

test.each([
  ["datapathIds: {A: '1', B: '01'}", 'A and B both have the datapath id 0x1'],
  ['ports: [[1, 1]]', 'this list has 1 entries for 2 links'],
  ['ports: [[1, 2], [2, 1]]', 'the link A-B and the link B-D both have port 2 of B'],
  ['hosts: [{name: h, at: E}]', 'unknown switch "E"'],
  ['hosts: [{name: h, at: A, ip: 10.0.0}]', 'ip must be an IPv4 address'],
])('an inline topology with %s is refused', (line, message) => {
  const text = `topology:\n  links: [[A, B], [B, D]]\n  ${line}`;
  expect(() => resolveScenario(new SourceDocument('s.yaml', text))).toThrow(`s.yaml:3: ${message}`);
});

test('"delay: file" is another name for "delay: distance"', () => {
  expect(read(SOME, 'links: {delay: file}').links).toEqual(read(SOME, 'links: {delay: distance}').links);
});
