import { expect, test } from 'vitest';
import { scenarioDocument } from '../document/document.js';
import { linkQualities } from '../link-quality.js';
import { resolveScenario, SourceDocument } from '../load.js';

const read = (text) => resolveScenario(new SourceDocument('s.yaml', text));
const qualities = ({ links, topology }) => linkQualities(links, topology.links);

const surveyed = (facts) => `topology: {links: [[A, B], [B, D], [B, D]], linkFacts: ${facts}}\n`;

test('a link has what all have, unless it has its own', () => {
  const each = '[{link: [S1, S2], delay: 10ms, loss: 0%}, {link: [s2, s1], bandwidth: 1Mbit}]';
  expect(qualities(read(`topology: line-3\nlinks: {delay: 2ms, jitter: 0.2ms, loss: 0.5 %, each: ${each}}`))).toEqual([
    { bandwidth: 1e6, delayMs: 10, jitterMs: 0.2, loss: 0 },
    { bandwidth: null, delayMs: 2, jitterMs: 0.2, loss: 0.005 },
  ]);
});

test.each(['500us', '500 µs', '500μs', '500USEC', '0.5msec', '0.0005 sec'])('%s is half a millisecond', (delay) => {
  expect(qualities(read(`topology: line-2\nlinks: {delay: ${delay}}`))[0].delayMs).toBe(0.5);
});

test('one link can be unlimited among limited ones, and stays so in the stored scenario', () => {
  const scenario = read('topology: line-3\nlinks: {bandwidth: 1Mbit, each: [{link: [S1, S2], bandwidth: unlimited}]}');
  expect(qualities(scenario).map(({ bandwidth }) => bandwidth)).toEqual([null, 1e6]);
  expect(qualities(read(JSON.stringify(scenarioDocument(scenario))))).toEqual(qualities(scenario));
});

test("a topology's delays and bandwidths count only when they are asked for", () => {
  const topology = surveyed('[{delayMs: 3, bitsPerSecond: 2e6}, {lengthKm: 100, bitsPerSecond: 4e10}, {}]');
  expect(qualities(read(topology))[0]).toMatchObject({ delayMs: 0, bandwidth: null });
  const links = 'links: {delay: Distance, bandwidth: file, each: [{link: [B, D, 2], delay: 1ms, bandwidth: 1Mbit}]}';
  expect(qualities(read(topology + links)).map(({ delayMs, bandwidth }) => [delayMs, bandwidth])).toEqual([
    [3, 2e6],
    [0.5, null],
    [1, 1e6],
  ]);
});

test('the stored scenario keeps every delay, and needs no lengths to run again', () => {
  const scenario = read('topology: cost266-bt\nlinks: {delay: distance}');
  const { links, switches } = scenario.topology;
  const again = read(JSON.stringify({ ...scenarioDocument(scenario), topology: { links, switches } }));
  expect(qualities(again)).toEqual(qualities(scenario));
  expect(Math.min(...qualities(again).map(({ delayMs }) => delayMs))).toBeGreaterThan(0);
});

test.each([
  ['links: {delay: -2ms}', 'delay must be at least 0ms, not "-2ms"'],
  ['links: {delay: 2}', 'delay must be a duration with its unit, such as 2ms, or distance, not 2'],
  ['links: {delay: distanse}', 'delay must be a duration with its unit, such as 2ms, or distance'],
  ['links: {delay: 500ns}', 'delay must be in one of the units us, ms, s, min and h, not "500ns"'],
  ['links: {delay: 11s}', 'delay must be at most 10s'],
  ['links: {loss: 0.5}', 'loss must be a percentage with its sign, such as 0.5%, not 0.5'],
  ['links: {loss: 101%}', 'loss must be from 0% to 100%'],
  ['links: {loss: -1%}', 'loss must be from 0% to 100%'],
  ['links: {delay: 1ms, jitter: 2ms}', 'the link S1-S2 would have a jitter of 2ms, above its delay of 1ms'],
  ['links: {delay: 3ms, jitter: 2ms, each: [{link: [S2, S3], delay: 1ms}]}', 'the link S2-S3 would have a jitter'],
  ['links: {delay: distance}', 'line-3 gives 2 links (S1-S2, S2-S3) no delay, no length and no coordinates'],
  ['links: {bandwidth: file}', 'line-3 gives 2 links (S1-S2, S2-S3) no bandwidth'],
  ['links: {each: [{link: [S1, S2]}]}', 'nothing is set for the link S1-S2'],
  ['links: {each: [{link: [S1, S3], loss: 1%}]}', 'no link joins S1 and S3'],
  ['events: [link-set: {link: [S1, S2]}]', 'nothing is set for the link S1-S2'],
  ['events: [link-set: {link: [S1, S2], loss: 30}]', 'loss must be a percentage'],
  ['events: [link-set: {link: [S1, S2], jitter: 1ms}]', 'the link S1-S2 would have a jitter of 1ms'],
  ['events: [link-flap: {link: [S1, S2], times: 0}]', 'times must be at least 1'],
  ['events: [link-down: [S1, S2], link-flap: {link: [S1, S2]}]', 'the link S1-S2 is down at this point'],
  ['events: [link-silent: {from: S1}]', 'to is missing'],
  ['events: [link-silent: [S1, S2], link-silent: {from: S2, to: S1}]', 'the link S2-S1 is silent at this point'],
  ['events: [campaign: {random: 4, faults: [controller-down]}]', 'a campaign always leaves a majority'],
  ['events: [add-link: [S1, s1]]', 'S1 cannot be linked to itself'],
  ['events: [campaign: {random: 4, faults: [link-flop]}]', 'unknown faults "link-flop". Did you mean "link-flap"?'],
])('%s is refused', (text, message) => {
  expect(() => read(`topology: line-3\n${text}`)).toThrow(`s.yaml:2: ${message}`);
});

test('a link that an event adds has no distance, and must be given a delay', () => {
  const text = 'topology: cost266-bt\nevents: [add-switch: {name: new, links: [S1]}]\nlinks: {delay: distance';
  expect(() => read(`${text}}`)).toThrow(/gives the link new-\w+ no delay/);
  expect(read(`${text}, each: [{link: [new, S1], delay: 1ms}]}`).events).toHaveLength(1);
});

test('a result runs again with a link that was plugged into its standing lab', () => {
  const facts = '{delayMs: 3, bitsPerSecond: 2e6}';
  const scenario = read(
    `${surveyed(`[${facts}, ${facts}, ${facts}]`)}links: {delay: distance, jitter: 1ms, bandwidth: file}`,
  );
  const link = ['A', 'D'];
  const again = read(JSON.stringify(scenarioDocument({ ...scenario, events: [{ kind: 'add-link', link }] })));
  expect(linkQualities(again.links, [...again.topology.links, link])).toEqual([
    ...qualities(scenario),
    { bandwidth: null, delayMs: 0, jitterMs: 0, loss: 0 },
  ]);
});
