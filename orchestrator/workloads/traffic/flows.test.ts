import { expect, test } from 'vitest';
import { builtInTopology } from '../../../topologies/built-ins.js';
import { seededRandom } from '../../../topologies/random.js';
import { loadScenario } from '../../scenario/load.js';
import { capacities } from '../../testbed/link-capacity.js';
import { Wiring } from '../../testbed/wiring.js';
import { nameOf, planFlows } from './flows.js';
import { FIRST_FLOW_PORT } from './host-orders.js';
import { hostsOn } from './hosts.fixture.js';

const core = builtInTopology('cost266-ct');
const tenMbit = { bandwidth: 10e6, each: [], impaired: [] };
const plan = (flows, load) =>
  planFlows(
    hostsOn(core.switches),
    core,
    { traffic: { hosts: core.switches, flows, load }, links: tenMbit },
    seededRandom(1),
  );

test.each([50, 240, 250, 8400])('%i flows are distinct, and each has a port that its receiver listens on', (count) => {
  const { standing, timed, ports } = plan(count, 0);
  expect(standing).toHaveLength(count);
  expect(new Set([...standing, ...timed].map(nameOf)).size).toBe(count + timed.length);
  expect(Math.max(...[...standing, ...timed].map(({ port }) => port))).toBeLessThan(FIRST_FLOW_PORT + ports);
});

test.each([46, 8400])('among %i flows, one for each direction of each link carries its load', (count) => {
  const loaded = plan(count, 1.2).standing.filter(({ loadPerSecond }) => loadPerSecond > 0);
  const directions = core.links.flatMap(([a, b]) => [`${a} ${b} 1500`, `${b} ${a} 1500`]);
  expect(loaded.map(({ from, to, loadPerSecond }) => `${from.switch} ${to.switch} ${loadPerSecond}`).sort()).toEqual(
    directions.sort(),
  );
});

test("a switch's buffer is divided among its limited ports, and a controller's cable has no limit", () => {
  const wiring = Wiring.for(loadScenario('traffic', ['topology=line-3', 'events=[]']));
  const capacityOf = capacities(wiring);
  expect(wiring.links[0].cable.map(capacityOf).map(({ bufferFrames }) => bufferFrames)).toEqual([48, 24]);
  expect(capacityOf(wiring.controllers[0].at)).toBeUndefined();
});
