import { expect, test } from 'vitest';
import { runScenario } from '../../orchestrator/run/run-scenario.js';
import { scenarioFolder } from '../scenario-folder.js';
import { PASSED } from '../scenario-run.js';

test('a cheaper route wins over one with fewer hops, and lost border links are routed around', async () => {
  const events = 'events=[link-down: [S4, S5], link-up: [S4, S5], link-silent: [S2, S3], controller-down: C4]';
  const { scenario, directory } = scenarioFolder('domains-failover', ['seed=1', 'scheme=dhcp43', events, 'expect={}']);
  const result = await runScenario(scenario, { directory, backend: 'uml', countAtRest: false });
  expect(result).toMatchObject(PASSED);
  const { cost, via } = result.network.channels.find(({ from, to }) => from === 'A' && to === 'D');
  expect({ cost, via }).toEqual({ cost: 3000, via: ['B', 'C'] });
  // Without D, nothing leads from A to B and C.
  expect(result.events.map(({ channels }) => channels)).toEqual([6, 6, 6, 1]);
  expect(result.events.map(({ channelOutageMs }) => channelOutageMs > 0)).toEqual([true, false, true, false]);
});
