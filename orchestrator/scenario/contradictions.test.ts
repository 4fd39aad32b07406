import { expect, test } from 'vitest';
import { RESULT_FORMAT } from '../results/result.js';
import { parseYaml } from './document/yaml.js';
import { linkQualities } from './link-quality.js';
import { resolveScenario, SourceDocument } from './load.js';

const read = (text) => resolveScenario(new SourceDocument('s.yaml', text));
const delays = ({ links, topology }) => linkQualities(links, topology.links).map(({ delayMs }) => delayMs);

const TWIN = 'topology: {links: [[A, B], [A, B]]}\n';
const EXTERNAL = 'topology: ring-4\nscheme: external\noptions:\n  controller: {command: [ovs-testcontroller]}\n';
const each = (...entries) => `links: {each: [${entries.map(([link, set]) => `{link: [${link}], ${set}}`)}]}`;

test.each([
  [
    `topology: ring-4\n${each(['S1, S2', 'delay: 1ms'], ['S2, S1', 'delay: 5ms'])}`,
    ':2: the link S2-S1 gets its delay twice',
  ],
  [
    `topology: ring-4\n${each(['S1, S2', 'loss: 1%'], ['S1, S2, 1', 'loss: 2%'])}`,
    'gets its loss twice, in entries 1 and 2',
  ],
  [TWIN + each(['A, B, 2', 'bandwidth: 1Mbit'], ['A, B', 'bandwidth: 2Mbit']), 'gets its bandwidth twice'],
  [`${EXTERNAL}  quiet: 5min`, ':5: the network must be quiet for 300s, but the timeout is 60s'],
  [`${EXTERNAL}timeout: 1s`, 'must be quiet for 1s, but the timeout is 1s'],
  [
    `${EXTERNAL}expect: {gbctMs: {max: 5000}}`,
    `:5: no run could pass: "expect" has a bound on gbctMs, which only ibctl's own`,
  ],
  [`${EXTERNAL}events: [wait: 1s]\nexpect: {events.0.textMs: {max: 1}}`, 'has a bound on events.0.textMs'],
  ['topology: ring-4\nexpect: {achievedLoad: {min: 0.5}}', 'measured only with "traffic"'],
  ['topology: ring-4\nexpect: {peering.channels: {min: 1}}', 'measured only with "domains"'],
])('%j is refused, but opens as a stored result', (text, message) => {
  expect(() => read(text)).toThrow(message);
  const { value: scenario } = parseYaml(text, String);
  expect(read(JSON.stringify({ format: RESULT_FORMAT, scenario })).name).toBe('s');
});

test('one cable may differ from its twins, and a value may be repeated', () => {
  expect(delays(read(TWIN + each(['A, B', 'delay: 1ms'], ['B, A, 2', 'delay: 5ms'])))).toEqual([1, 5]);
  expect(delays(read(TWIN + each(['A, B', 'delay: 1ms'], ['B, A', 'delay: 1000us'])))).toEqual([1, 1]);
});

test('what is measured from outside can be bounded under external', () => {
  const scenario = read(`${EXTERNAL}  quiet: 5min\ntimeout: 6min\nexpect: {outside.sessionsMs: {max: 9}}`);
  expect(scenario.expect).toEqual({ 'outside.sessionsMs': { max: 9 } });
});
