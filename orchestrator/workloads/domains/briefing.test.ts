import { expect, test } from 'vitest';
import { loadScenario } from '../../scenario/load.js';
import { Wiring } from '../../testbed/wiring.js';
import { Briefing } from './briefing.js';

const scenario = loadScenario('domains-failover', [
  'domains.C.trusted=false',
  'events=[add-switch: {name: S9, links: [S2, S4]}]',
]);
const wiring = Wiring.of(scenario.topology, scenario.controllers, scenario.domains);
const briefing = new Briefing(scenario, wiring);
const configs = wiring.controllers.map(({ name }) => briefing.configure({ name }));

test('a controller is told of its own switches and ports, and of no others', () => {
  const macs = JSON.stringify(configs[0]).match(/(\w\w:){5}\w\w/g);
  expect([...new Set(macs)]).toEqual(['02:00:00:00:00:01', '02:00:00:00:00:02', '02:00:00:00:00:09']);
  expect(configs[0].peering.portCosts).toEqual({ '02:00:00:00:00:01/2': 20_000 });
  expect(configs[1].peering.portCosts).toEqual({});
});

test('each has a key and a pool of its own, and an untrusted key goes to nobody', () => {
  expect(new Set(configs.map(({ peering }) => peering.privateKey)).size).toBe(4);
  expect(configs.map(({ pool }) => pool.first)).toEqual(['10.10.1.1', '10.10.5.1', '10.10.9.1', '10.10.13.1']);
  expect(configs[0].peering.trusted.map(({ name }) => name)).toEqual(['A', 'B', 'D']);
});

test('a switch that the scenario did not foresee in its domain has no controller', () => {
  const added = (peer) => wiring.after([{ kind: 'add-switch', switches: [{ name: 'X', links: [peer] }] }]);
  expect(['S1', 'S3'].map((peer) => briefing.covers('X', added(peer)))).toEqual([true, false]);
});

test('a link costs the latency that is given for it, or else its delay when it was built', () => {
  const delayed = loadScenario('domains-transit', ['peering.latencies=[{link: [S4, S5], latency: 2ms}]']);
  const built = Wiring.for(delayed);
  const told = new Briefing(delayed, built);
  const costs = () => built.links.map((link) => told.costOf(link));
  expect(costs()).toEqual([undefined, 5000, undefined, 2000, undefined]);
  built.apply({ kind: 'link-set', link: ['S2', 'S3'], set: { delayMs: 50 } });
  expect(costs()[1]).toBe(5000);
});
