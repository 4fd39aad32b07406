import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Port } from '../../protocols/openflow/rule.js';
import { formatRule, ruleKey } from '../../protocols/openflow/text.js';
import { resolveTopology } from '../../topologies/catalogue.js';
import { distances } from '../../topologies/traversal.js';
import { connectedNetworks, networkOf, viewOf } from '../network-view.fixture.js';
import { graphOf } from '../network-view.js';
import { walk } from '../packet-walker.js';
import { Stage } from './boot-plane.js';
import { bootRules } from './boot-rules.js';
import { Table, TREE_COLOURS, TREE_VLAN } from './pipeline.js';
import { wave } from './wave.js';

const planOf = (view) => wave.plan(view, { options: { tls: true }, resilience: wave.defaultResilience });
/** The walker has no `clone`, so the tests tag the frames themselves and need only the rule that leads to the trees. */
const tagged = (mac) => bootRules(mac).filter(({ gotoTable }) => gotoTable === Table.trees);

test('every frame reaches its destination on a tree, under every single failure that leaves a way', () => {
  fc.assert(
    fc.property(connectedNetworks, ({ graph, controllersAt }) => {
      const view = viewOf(graph, controllersAt, Stage.steady);
      const network = networkOf(view, planOf(view), tagged);
      const controllers = view.controllers.map(({ mac, attachment }) => ({ mac, ...attachment }));
      const switches = view.switches.map(({ id }) => ({ mac: id, switch: id, port: Port.local }));
      const pairs = controllers.flatMap((one) =>
        [...switches, ...controllers].flatMap((other) =>
          one === other
            ? []
            : [
                [one, other],
                [other, one],
              ],
        ),
      );
      const failures = [
        ...view.links.map((_, index) => ({ links: [index] })),
        ...view.switches.map(({ id }) => ({ switches: [id] })),
      ];
      for (const failed of failures) {
        const dead = (id) => failed.switches?.includes(id);
        const links = view.links.filter(
          ({ a, b }, index) => !failed.links?.includes(index) && !dead(a.switch) && !dead(b.switch),
        );
        const lost = pairs.filter(([from, to]) => {
          const walks = TREE_COLOURS.map((vlanPcp) =>
            walk(
              { ...network, failed },
              { switch: from.switch, inPort: from.port },
              { ethDst: to.mac, vlan: TREE_VLAN, vlanPcp },
            ),
          );
          const arrived = walks
            .flatMap(({ deliveries }) => deliveries)
            .some((end) => end.switch === to.switch && end.port === to.port);
          const possible = !dead(from.switch) && distances(graphOf({ ...view, links }), from.switch).has(to.switch);
          return walks.some(({ loops }) => loops) || arrived !== possible;
        });
        expect(lost).toEqual([]);
      }
    }),
    { seed: 9, numRuns: 40 },
  );
});

test('a plan holds no rule twice, also with controllers that share a switch', () => {
  const view = viewOf(resolveTopology('grid-9', '.'), ['S1', 'S1', 'S9'], Stage.steady);
  for (const { rules } of planOf(view).switches.values()) {
    expect(new Set(rules.map((rule) => ruleKey(rule))).size).toBe(rules.length);
  }
});

test('the boot rules name no IP address, and differ between switches only in the MAC address', () => {
  const text = (mac) =>
    bootRules(mac)
      .map((rule) => formatRule(rule).replaceAll(mac, 'own'))
      .join('\n');
  expect(text('02:00:00:00:00:01')).toBe(text('02:00:00:00:00:02'));
  expect(text('02:00:00:00:00:01')).not.toMatch(/\d+\.\d+\.\d+\.\d+/);
});

test('two trees are refused for k = 2, with the reason', () => {
  expect(wave.refuse({ replicas: 3, resilience: { mode: 'replication', k: 2 } })).toMatch(/one failure at a time/);
  expect(wave.refuse({ replicas: 5, resilience: wave.defaultResilience })).toBeUndefined();
});
