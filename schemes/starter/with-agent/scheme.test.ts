// Runs the agents on simulated switches, with no lab and no root. Run it with: ibctl scheme test
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { simulate } from 'ibctl/scheme';
import agent from './agent.js';
import scheme from './scheme.js';

for (const topology of ['ring-8', 'grid-9']) {
  test(`on ${topology}, every switch and the controller reach each other`, async () => {
    const network = await simulate(scheme, agent, topology);
    await network.pass(100);
    assert.deepEqual(network.problems(), []);
  });

  test(`on ${topology}, they do so again after any one link has gone down`, async () => {
    const network = await simulate(scheme, agent, topology);
    for (const link of network.links) {
      await network.pass(100);
      network.setLink(link, 'down');
      await network.pass(500);
      assert.deepEqual(network.problems(), [], `without ${link.join('-')}: ${network.problems().join('; ')}`);
      network.setLink(link, 'up');
    }
  });
}
