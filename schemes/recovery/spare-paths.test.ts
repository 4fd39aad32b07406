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
function raftWalks(whole, view, failed) {
  const network = { ...networkOf(view, planOf(view), () => []), links: whole.links, failed: { links: failed } };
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
