import { expect, test } from 'vitest';
import { resolveTopology } from '../../../topologies/catalogue.js';
import { Wiring } from '../../run/wiring.js';
import { ControlPlaneState } from './control-plane-state.js';
import { obstacle } from './convergence.js';
import { stuckSwitches } from './phases.js';

const wiring = Wiring.of(resolveTopology('ring-3', '.'), ['S1']);
const end = ({ node, port }) => ({ switch: wiring.macOf(node), port });
const truth = {
  event: 'settled',
  switches: wiring.switches.map((name) => wiring.macOf(name)),
  links: wiring.links.map(({ cable: [a, b] }) => ({ a: end(a), b: end(b) })),
  attachments: { C1: end(wiring.controllers[0].at) },
};

function after(...records) {
  const state = new ControlPlaneState(() => 0);
  for (const record of [{ event: 'leading', term: 2 }, ...records]) state.take({ at: 10, controller: 'C1', ...record });
  return state;
}
const connected = truth.switches.map((id) => ({ event: 'session-up', switch: id }));

test('a network is converged when the leader has settled on the wired topology', () => {
  expect(obstacle(wiring, after(...connected, truth), 0)).toBeUndefined();
});

test.each([
  [{ switches: truth.switches.slice(1) }, 'the leader does not manage S1'],
  [{ links: truth.links.slice(1) }, 'the leader has not found S1-S2'],
  [
    { links: [...truth.links, { a: end({ node: 'S1', port: 7 }), b: end({ node: 'S3', port: 7 }) }] },
    'the leader still counts on S1-S3',
  ],
  [{ attachments: { C1: end({ node: 'S1', port: 1 }) } }, 'the leader has not located C1'],
])('a view that differs from the wiring is not: %#', (difference, reason) => {
  expect(obstacle(wiring, after(...connected, { ...truth, ...difference }), 0)).toBe(reason);
});

test('a missing session keeps a bootstrap from converging', () => {
  expect(obstacle(wiring, after(...connected.slice(1), truth), -Infinity)).toMatch(
    /no working OpenFlow connection with S1$/,
  );
});

test('after a change, a session counts only once it has answered again', () => {
  const answered = { event: 'roll-call', calledAt: 25, answered: truth.switches.slice(1) };
  expect(obstacle(wiring, after(...connected, truth, answered), 20)).toBe(
    'C1 has no working OpenFlow connection with S1',
  );
});

test('stuck switches are named with their phase', () => {
  const [first, second] = truth.switches;
  const state = after({ event: 'rules-installed', switch: first }, { event: 'leased', switch: second });
  expect(stuckSwitches(wiring, state)).toEqual([
    'S2: given an address, but not connected (phase 1)',
    'S3: not yet observed (phase 0)',
  ]);
});
