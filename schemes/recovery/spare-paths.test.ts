import fc from 'fast-check';
import { expect, test } from 'vitest';
import { distances } from '../../topologies/traversal.js';
import { hhc } from '../hhc/hhc.js';
import { connectedNetworks, networkOf, viewOf } from '../network-view.fixture.js';
import { graphOf } from '../network-view.js';
import { walk } from '../packet-walker.js';
import { Cookie } from '../plan.js';
import { Traffic } from '../rules/traffic-classes.js';
import { without } from './update.fixture.js';

const planOf = (view) => hhc.plan(view, { options: {}, resilience: { mode: 'replication', k: 1 } });
const joins = (view, one, other) => distances(graphOf(view), one.attachment.switch).has(other.attachment.switch);

/** Follows Raft between all replicas, under the plan for `view`, when its former link is back and `failed` is down. */
function raftWalks(whole, view, failed, plan = planOf(view)) {
  const network = { ...networkOf(view, plan, () => []), links: whole.links, failed: { links: failed } };
  return view.controllers.flatMap((from) =>
    view.controllers
      .filter((to) => to !== from)
      .map((to) => {
        const packet = { ...Traffic.raftRequest, ethSrc: from.mac, ipSrc: from.ip, ipDst: to.ip };
        const { deliveries, loops } = walk(
          network,
          { switch: from.attachment.switch, inPort: from.attachment.port },
          packet,
        );
        const copies = deliveries.filter(
          (end) => end.switch === to.attachment.switch && end.port === to.attachment.port,
        );
        return { from, to, loops, copies: copies.length, strays: deliveries.length - copies.length };
      }),
  );
}

test('replicas meet over a link that returns while no leader can plan, and nothing loops', () => {
  let rescued = 0;
  fc.assert(
    fc.property(connectedNetworks, fc.nat(), ({ graph, controllersAt }, pick) => {
      const whole = viewOf(graph, controllersAt);
      const former = pick % whole.links.length;
      const view = without(whole, former);
      fc.pre(distances(graphOf(view), view.switches[0].id).size === view.switches.length);
      for (const failed of [[], ...whole.links.map((_, index) => [index])]) {
        const working = whole.links.filter((_, index) => !failed.includes(index));
        const known = working.filter((link) => link !== whole.links[former]);
        for (const { from, to, loops, copies, strays } of raftWalks(whole, view, failed)) {
          expect([loops, strays, copies > 0]).toEqual([false, 0, joins({ ...whole, links: working }, from, to)]);
          if (copies > 0 && !joins({ ...whole, links: known }, from, to)) rescued++;
        }
      }
    }),
    { seed: 17, numRuns: 30 },
  );
  expect(rescued).toBeGreaterThan(0);
});

test("an unbroken network holds only the paper's rules", () => {
  const { switches } = planOf(viewOf('ring-8', ['S1', 'S4', 'S6']));
  expect([...switches.values()].flatMap(({ rules }) => rules.filter(({ cookie }) => cookie === Cookie.spare))).toEqual(
    [],
  );
});

test('a switch that has returned and has no link yet is given nothing that would stop Raft', () => {
  const whole = viewOf('line-3', ['S1', 'S3']);
  const controllers = [whole.controllers[0], { ...whole.controllers[1], attachment: undefined }];
  const view = {
    ...whole,
    controllers,
    switches: whole.switches.slice(0, 2),
    links: [],
    tree: [],
    formerLinks: whole.links,
  };
  const spare = ({ id }) =>
    planOf(view)
      .of(id)
      .rules.some(({ cookie }) => cookie === Cookie.spare);
  expect(view.switches.map(spare)).toEqual([true, false]);
});

test('replicas stay in touch while the leader takes the switches between them in again, one by one', () => {
  const whole = viewOf('ring-8', ['S1', 'S4']);
  const stale = planOf(without(whole, 0));
  const failed = 5;
  const working = { ...whole, links: whole.links.filter((_, index) => index !== failed) };
  for (const leader of whole.controllers) {
    const order = [...distances(graphOf(working), leader.attachment.switch).keys()];
    for (let size = 1; size <= order.length; size++) {
      const has = (end) => order.slice(0, size).includes(end.switch);
      const links = working.links.filter(({ a, b }) => has(a) && has(b));
      const fresh = planOf({
        ...whole,
        controllers: whole.controllers.map((one) => (has(one.attachment) ? one : { ...one, attachment: undefined })),
        switches: whole.switches.filter(({ id }) => has({ switch: id })),
        links,
        tree: [],
        formerLinks: whole.links.filter((link) => !links.includes(link)),
      });
      const mixed = { of: (id) => (has({ switch: id }) ? fresh : stale).of(id) };
      const walks = raftWalks(whole, whole, [failed], mixed);
      expect(
        walks.map(({ loops, copies }) => !loops && copies > 0),
        `${leader.name} with ${size}`,
      ).toEqual([true, true]);
    }
  }
});

test("replicas stay in touch while one's switch is back in the view and its link is not", () => {
  const whole = viewOf('line-3', ['S1', 'S3']);
  const view = { ...whole, links: whole.links.slice(0, 1), tree: [0], formerLinks: whole.links.slice(1) };
  expect(raftWalks(whole, view, []).map(({ loops, copies }) => !loops && copies > 0)).toEqual([true, true]);
});
