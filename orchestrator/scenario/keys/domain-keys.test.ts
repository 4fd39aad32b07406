import { expect, test } from 'vitest';
import { scenarioDocument } from '../document/document.js';
import { loadScenario } from '../load.js';

const ring = (...settings) => loadScenario('domains-failover', settings);

test('each domain gets one controller, in the order of the domains', () => {
  const { domains, controllers } = ring('domains.B={switches: [s4, s3]}', 'domains.C.controller=s6', 'scheme=dhcp43');
  expect(controllers).toEqual(['S1', 'S4', 'S6', 'S7']);
  expect(domains[1]).toEqual({ name: 'B', switches: ['S4', 'S3'], trusted: true });
});

test.each(['domains', 'domains-failover'])('the document of %s reads back as the same scenario', (name) => {
  const scenario = loadScenario(name);
  const settings = Object.entries(scenarioDocument(scenario)).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
  expect(loadScenario('line-4', settings)).toEqual(scenario);
});

test('there can be as many domains as an address has usable bits, and no more', () => {
  expect(loadScenario('domains', ['domainTree.count=46']).controllers).toHaveLength(46);
  expect(() => loadScenario('domains', ['domainTree.count=47'])).toThrow(/at most 46: .* MAC address/);
  const listed = Array.from({ length: 47 }, (_, index) => `D${index}: {switches: [S${index + 1}]}`);
  expect(() => loadScenario('line-4', ['topology=line-47', `domains={${listed}}`])).toThrow(/47 domains are too many/);
});

test.each([
  ['domains.A.switches=[S1]', 'no domain has S2'],
  ['domains.B.switches=[S3, S4, S2]', 'S2 is in A already'],
  ['domains.A.switches=[S1, S9]', 'unknown switch "S9"'],
  ['domains.A.switches=[S1, S5]', 'no link within A leads from its controller to S5'],
  ['domains.A.controller=S3', 'S3 is not in A'],
  ['domains={A: {switches: [S1]}}', 'two domains or more'],
  ['domains={A: {switches: [S1]}, a: {switches: [S2]}}', 'there is a domain A already'],
  ['domains={A: {switches: [S1]}, 7: {switches: [S2]}}', '"7" cannot name a domain'],
  ['domains=null', 'peering is between domains'],
  ['domainTree.count=3', 'has no effect without "topology: domain-tree"'],
  ['topology=domain-tree', 'brings its own domains'],
  ['peering.latencies.0.link=[S1, S2]', 'the link S1-S2 lies within A'],
  ['peering.latencies.0.link=[S1, S5]', 'no link joins S1 and S5'],
  ['controllers=3', 'one controller of its own'],
  ['leader=C2', 'there is no election'],
  ['events=[controller-down: leader]', 'none leads the others'],
  ['traffic={}', 'not routed between domains'],
  ['expect={peering.chanels: {min: 1}}', 'Did you mean "channels"?'],
  ...['hsw', 'ibab', 'wave'].map((scheme) => [`scheme=${scheme}`, 'would cross the borders. Use hhc or dhcp43.']),
])('%s is refused', (setting, message) => {
  expect(() => ring(setting)).toThrow(message);
});
