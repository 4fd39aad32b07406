import { expect, test } from 'vitest';
import { Wiring } from '../../testbed/wiring.js';
import { scenarioDocument } from '../document/document.js';
import { hostsOf } from '../hosts.js';
import { resolveScenario, SourceDocument } from '../load.js';
import { hostNotes } from '../run-notes.js';

const MININET = JSON.stringify({
  links: [['S1', 'S2']],
  ports: [[7, 65279]],
  linkFacts: [{ lossPercent: 2 }],
  hosts: [{ name: 'h1', at: 'S2', port: 3, ip: '10.0.0.1', link: { delayMs: 4, bitsPerSecond: 5e6 } }],
});
const EXTERNAL = 'scheme: external\noptions: {controller: {command: [app]}}';
const read = (text, topology = 'ring-4') =>
  resolveScenario(new SourceDocument('s.yaml', `topology: ${topology}\n${text}`));

test('a list makes H1, H2 and so on, also on one switch', () => {
  expect(read('hosts: [S3, s3]').hosts).toEqual([
    { name: 'H1', at: 'S3', address: '10.20.0.1/16', mac: '02:d0:00:00:00:01', link: {} },
    { name: 'H2', at: 'S3', address: '10.20.0.2/16', mac: '02:d0:00:00:00:02', link: {} },
  ]);
});

test('a host without addresses takes free ones, in the subnet of the others', () => {
  const { hosts } = read("hosts: {a: {at: S1}, b: {at: S2, ip: 192.168.1.1/24, mac: '02:d0:00:00:00:01'}}");
  expect(hosts[0]).toMatchObject({ address: '192.168.1.2/24', mac: '02:d0:00:00:00:03' });
});

test("an experiment's hosts, ports and loss count without being asked for, and other cables go after them", () => {
  const wiring = Wiring.for(read('controllers: [S1, S2, S2]', MININET));
  expect(wiring.links[0].cable.map(({ port }) => port)).toEqual([7, 65279]);
  expect(wiring.impairmentOf(wiring.links[0]).loss).toBe(0.02);
  expect(wiring.hosts).toMatchObject([{ name: 'h1', port: 3, ip: '10.0.0.1', quality: { delayMs: 0 } }]);
  expect(wiring.controllers.map(({ at }) => at.port)).toEqual([8, 4, 5]);
  expect(read('links: {loss: 0%}', MININET).links.impaired).toEqual([]);
});

test("a file's host has the cable that links asks for", () => {
  const { hosts } = read('links: {delay: distance, bandwidth: file}', MININET);
  expect(hosts[0].link).toEqual({ delayMs: 4, bandwidth: 5e6 });
});

test('traffic keeps its own hosts, unless the scenario has some', () => {
  const own = read('traffic: {}', MININET);
  expect(hostsOf(own).map(({ name }) => name)).toEqual(['H1', 'H2']);
  expect(hostNotes(own)).toEqual([expect.stringContaining('hosts: file')]);
  expect(read('hosts: [S4, S2, S4]\ntraffic: {}').traffic.hosts).toEqual(['S4', 'S2']);
});

test('where commands run, a cable without a bandwidth gets one that is no bottleneck', () => {
  const text = 'hosts: {a: {at: S1}, b: {at: S2, bandwidth: unlimited}}\nevents: [run: {on: a, command: [x]}]';
  const bandwidths = (more) => hostsOf(read(`${text}\n${more}`)).map(({ link }) => link.bandwidth);
  expect(bandwidths('')).toEqual([100e6, null]);
  expect(bandwidths('links: {bandwidth: 1Gbit}')).toEqual([1e9, null]);
  expect(hostNotes(read(text))).toEqual([expect.stringContaining('100Mbit/s')]);
});

test.each([
  ['links: {delay: distance, bandwidth: file}', MININET],
  ['hosts: []', MININET],
  ['traffic: {}', MININET],
  [`${EXTERNAL}\ntraffic: {hosts: [S1, S3]}\nevents: [ping: all]`],
  ["hosts: [S1, S2]\nevents: [ping: [h1, h2], {run: {on: c1, command: [a, 1.10], figures: {x: '(.)'}}, at: 1s}]"],
  ['events: [link-down: random, link-silent: Random, switch-down: random, link-up: [S1, S2]]'],
])('%j reads back from a result', (text, topology) => {
  const scenario = read(text, topology);
  const stored = JSON.stringify({ format: 1, scenario: scenarioDocument(scenario) });
  const again = resolveScenario(new SourceDocument('result.json', stored));
  expect(scenarioDocument(again)).toEqual(scenarioDocument(scenario));
  expect([hostsOf(again), again.events]).toEqual([hostsOf(scenario), scenario.events]);
});

test('a switch may be called random', () => {
  expect(read('events: [switch-down: random]', '{links: [[a, random]]}').events[0].switch).toBe('random');
});

test('expect bounds what pings and commands give, and data outages between hosts', () => {
  const events = "events: [ping: all, run: {on: H1, command: [iperf3], figures: {n: '(.)'}}, link-down: random]";
  const paths = ['0.ping.received', '1.run.bitsPerSecond', '1.run.figures.n', '2.dataOutageMs'].map(
    (p) => `events.${p}`,
  );
  const bounds = JSON.stringify(Object.fromEntries(paths.map((path) => [path, { min: 1 }])));
  expect(Object.keys(read(`${EXTERNAL}\nhosts: [S1, S2]\n${events}\nexpect: ${bounds}`).expect)).toEqual(paths);
});

const TWO = 'hosts: [S1, S2]\n';
test.each([
  ['hosts:\n  a: {at: S1}\n  b: {at: S2, ip: 10.10.3.4/24}', /s.yaml:4:.*10.10.0.0\/16 is kept for control traffic/],
  ['hosts: {a: {at: S1, ip: 127.0.0.1}}', /cannot have the address/],
  ['hosts:\n  a: {at: S1, ip: 10.0.0.1}\n  b: {at: S2, ip: 10.0.0.1/24}', /s.yaml:4:.*a and b both have the address/],
  ['hosts: {a: {at: S1, port: 9}, b: {at: S1, port: 9}}', /both have port 9 of S1/],
  ['hosts: {a: {at: S1, port: 7}}', /the link S1-S2 and a both have port 7/, MININET],
  ['hosts: {a: {at: S1}, A: {at: S1}}', /both have the name a/],
  ["hosts: {a: {at: S1, mac: '02:00:00:00:00:01'}}", /switches and controllers have such MAC/],
  ['hosts: {a: {at: S1, ip: 10.0.0.1/31}, b: {at: S1}}', /no address left for b/],
  ["hosts: {'a b': {at: S1}}", /cannot name a host/],
  ['hosts: {C1: {at: S1}}', /name of a switch or a controller/],
  ['hosts: [S1, S9]', /unknown switch "S9"/],
  ['hosts: file', /ring-4 has no hosts/],
  ['', /s.yaml:1:.*h1 cannot have the address 10.10.0.1/, MININET.replace('10.0.0.1', '10.10.0.1')],
  [`${TWO}traffic: {hosts: [S1, S3]}`, /none of the scenario's hosts is on S3/],
  [`${EXTERNAL}\ntraffic: {recovery: protection}`, /recovery is up to the controller/],
  ['events: [ping: all]', /a ping takes two hosts/],
  [`${TWO}events: [ping: [H1, H3]]`, /unknown host "H3"/],
  [`${TWO}events: [ping: [H1, h1]]`, /would ping itself/],
  [`${TWO}events:\n  - run: {on: H3, command: [x]}`, /s.yaml:4:.*unknown node "H3"/],
  ['events: [switch-down: S2, run: {on: S2, command: [x]}]', /S2 has no power/],
  ['events: [run: {on: S2, command: x -y}]', /a list of the program and its arguments/],
  ["events: [run: {on: S2, command: [x], figures: {n: '[0-9]+'}}]", /needs one group/],
  ["events: [run: {on: S2, command: [x], figures: {n: '('}}]", /Mend the pattern of n/],
  ['events: [wait: 1s]\nexpect: {events.0.ping.sent: {min: 1}}', /event 0 is not a "ping" event/],
  ['hosts: [S1, S1]\nexpect: {dataOutageMs: {max: 1}}', /no run could pass/],
  ['events: [link-down: random]', /any link would cut this network apart/, 'line-3'],
  ['events: [together: [link-down: random]]', /an event of its own/],
  ['scheme: external\noptions: {controller: {command: [a]}, managementDelay: 1ms}', /Add "outOfBand: true"/],
  ['scheme: external\noptions: {controller: {command: [a]}, switch: {openflow: 13}}', /one of 1.0, 1.1/],
])('%j is refused', (text, message, topology) => {
  expect(() => read(text, topology)).toThrow(message);
});
