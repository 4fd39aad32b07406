import { expect, test } from 'vitest';
import { resolveTopology } from '../../../topologies/catalogue.js';
import { Wiring } from '../../testbed/wiring.js';
import { ControlPlaneState } from './control-plane-state.js';
import { Convergence } from './convergence.js';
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
const obstacle = (wired, state, since) => new Convergence(wired, state).obstacle(since);
const connected = truth.switches.map((id) => ({ event: 'session-up', switch: id }));

test('a network is converged when the leader has settled on the wired topology', () => {
  expect(obstacle(wiring, after(...connected, truth), 0)).toBeUndefined();
});

test.each([
  [{ switches: truth.switches.slice(1) }, 'the leader does not manage S1'],
  [{ links: truth.links.slice(1) }, 'the leader has not found S1-S2'],
  [
    { links: [...truth.links, { a: end({ node: 'S1', port: 7 }), b: end({ node: 'S3', port: 7 }) }] },
    "the leader's view wrongly includes S1-S3",
  ],
  [{ attachments: { C1: end({ node: 'S1', port: 1 }) } }, 'the leader does not know the switch port of C1'],
])('a view that differs from the wiring is not: %#', (difference, reason) => {
  expect(obstacle(wiring, after(...connected, { ...truth, ...difference }), 0)).toBe(reason);
});

const first = { link: ['S1', 'S2'] };
const [link, ...others] = truth.links;
const without = { ...truth, links: others };
const held = { ...without, heldDown: [link] };
const oneWay = { kind: 'link-silent', ...first, oneWay: true };
const lossy = (loss) => ({ kind: 'link-set', ...first, set: { loss } });

test.each([
  ['a one-way link in the view', oneWay, [truth], "the leader's view wrongly includes S1-S2"],
  ['a one-way link out of it', oneWay, [without], undefined],
  ['a lossy link in the view', lossy(0.3), [truth], undefined],
  ['a very lossy link out of it', lossy(0.3), [without], undefined],
  ['a lossy link held down', lossy(0.01), [held], undefined],
  ['a lossy link found and lost', lossy(0.01), [{ event: 'link-found', link }, without], undefined],
  ['a slightly lossy link never found', lossy(0.01), [without], 'the leader has not found S1-S2'],
  ['a link that loses all in the view', lossy(1), [truth], "the leader's view wrongly includes S1-S2"],
  ['a repaired link held down', lossy(0), [held], 'the leader still holds down S1-S2'],
])('%s', (_, change, records, reason) => {
  expect(obstacle(wiring.after([change]), after(...connected, ...records), 0)).toBe(reason);
});

test('the clock starts at the first switch that any replica observed, whichever log comes first', () => {
  const observed = (controller, at) => ({ event: 'observed', controller, at, switch: truth.switches[0] });
  expect(after(observed('C1', 40), observed('C2', 30), observed('C3', 50)).origin).toBe(30);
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
