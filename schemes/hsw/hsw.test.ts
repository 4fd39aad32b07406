import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BROADCAST_MAC } from '../../protocols/addresses.js';
import { Port } from '../../protocols/openflow/rule.js';
import { formatInstructions, formatMatch } from '../../protocols/openflow/text.js';
import { graphOf } from '../../topologies/sample-graphs.fixture.js';
import { components } from '../../topologies/traversal.js';
import { viewOf } from '../network-view.fixture.js';
import { graphOf as graphOfView } from '../network-view.js';
import { Cookie } from '../plan.js';
import { Traffic } from '../rules/traffic-classes.js';
import { between, copiesAt, macOf, smallViews, walkIn } from '../sample-views.fixture.js';
import { hsw } from './hsw.js';
import { initialRules } from './initial-rules.js';
import { openPorts } from './rstp-tree.js';

const settings = { options: { rstpTimer: 3000 }, resilience: hsw.defaultResilience };
const SEED = { seed: 2020, numRuns: 40 };
const local = ({ id }) => ({ switch: id, port: Port.local });
const idsOf = (view) => view.switches.map(({ id }) => id);
const at = (view, progress) => ({ ...view, stage: JSON.stringify({ fenced: {}, resilient: [], ...progress }) });
const finished = (view) => at(view, { resilient: idsOf(view) });
const arpFrom = ({ id, mac = id, ip }) => ({
  ...Traffic.arpRequest,
  ethSrc: mac,
  ethDst: BROADCAST_MAC,
  arpSpa: ip,
  arpTpa: '10.10.0.1',
});

function rulesFor(view) {
  const plan = hsw.plan(view, settings);
  return (id) => plan.of(id).rules;
}

const ring = (size, placement) => {
  const links = Array.from({ length: size }, (_, index) => `${index + 1}-${((index + 1) % size) + 1}`);
  return viewOf(graphOf(links.join(' ')), placement);
};

test("Sakic's Table 2: the initial rules", () => {
  const rules = initialRules([{ ip: '10.10.0.1' }, { ip: '10.10.0.2' }]);
  expect(rules.map((rule) => `${formatMatch(rule.match)} ${formatInstructions(rule)}`)).toMatchInlineSnapshot(`
    [
      "eth_type=0x88cc actions=CONTROLLER:65535",
      "eth_type=0x806,arp_tpa=10.10.255.254,arp_tha=00:00:00:00:00:00 actions=CONTROLLER:65535",
      "eth_type=0x800,ip_proto=17,udp_src=68 actions=NORMAL",
      "eth_type=0x800,ip_proto=17,udp_src=67 actions=NORMAL",
      "eth_type=0x800,ip_proto=6,tcp_src=22 actions=NORMAL",
      "eth_type=0x800,ip_proto=6,tcp_dst=22 actions=NORMAL",
      "eth_type=0x800,ip_proto=6,tcp_src=6633 actions=NORMAL",
      "eth_type=0x800,ip_proto=6,tcp_dst=6633 actions=NORMAL",
      "eth_type=0x806,arp_tpa=10.10.0.0/16 actions=NORMAL",
      "eth_type=0x806,arp_spa=10.10.0.0/16 actions=NORMAL",
      "eth_type=0x806,arp_tpa=10.10.0.1 actions=NORMAL",
      "eth_type=0x806,arp_spa=10.10.0.1 actions=NORMAL",
      "eth_type=0x806,arp_tpa=10.10.0.2 actions=NORMAL",
      "eth_type=0x806,arp_spa=10.10.0.2 actions=NORMAL",
      "eth_type=0x800,ip_src=10.10.0.1,ip_dst=10.10.0.2 actions=NORMAL",
      "eth_type=0x800,ip_src=10.10.0.2,ip_dst=10.10.0.1 actions=NORMAL",
    ]
  `);
});

test("Sakic's Table 7: three controllers multiply the tables of rings as in the paper", () => {
  const entries = (view) => idsOf(view).flatMap(rulesFor(finished(view))).length;
  for (const [size, placement, ratio] of [
    [4, ['S1', 'S2', 'S3'], 2.44],
    [8, ['S1', 'S4', 'S6'], 2.62],
    [16, ['S1', 'S6', 'S11'], 2.77],
  ]) {
    expect(Math.abs(entries(ring(size, placement)) / entries(ring(size)) / ratio - 1)).toBeLessThan(0.15);
  }
});

describe("Sakic's Table 5: the RSTP timer", () => {
  test.each([
    [{}, 55_000],
    [{ rstpTimer: '3s' }, 3000],
    [{ rstpTimer: 1500 }, 1500],
  ])('%j is %i ms, also when read again', (written, rstpTimer) => {
    expect(hsw.options.parse(hsw.options.parse(written))).toEqual({ rstpTimer });
  });

  test.each([55, '0s', 'soon', '2h', null])('%j is refused', (rstpTimer) => {
    expect(hsw.options.safeParse({ rstpTimer }).success).toBe(false);
  });
});

describe('when RSTP goes off', () => {
  /** What LLDP has shown while RSTP was on. */
  const underRstp = (view) => ({ ...view, links: view.tree.map((index) => view.links[index]) });

  test('the initial rules alone would loop', () => {
    const view = ring(4);
    expect(walkIn(view, rulesFor(view), view.controllers[0].attachment, arpFrom(view.controllers[0])).loops).toBe(true);
  });

  test('the fences let a broadcast reach every node once', () => {
    fc.assert(
      fc.property(smallViews(3), (view) => {
        const rules = rulesFor(at(view, { fenced: openPorts(underRstp(view), idsOf(view)) }));
        const [sender, ...others] = view.switches;
        const flood = walkIn(view, rules, local(sender), arpFrom(sender));
        expect(flood.loops).toBe(false);
        for (const end of [...others.map(local), ...view.controllers.map(({ attachment }) => attachment)]) {
          expect(copiesAt(flood, end)).toBe(1);
        }
      }),
      SEED,
    );
  });

  test('no fence is built on a view that is behind', () => {
    const view = ring(4);
    const tree = underRstp(view);
    const misplaced = [{ ...view.controllers[0], attachment: tree.links[0].b }];
    expect(openPorts(tree, idsOf(view))).toBeDefined();
    expect(openPorts(view, idsOf(view))).toBeUndefined();
    expect(openPorts({ ...tree, links: tree.links.slice(1) }, idsOf(view))).toBeUndefined();
    expect(openPorts({ ...tree, controllers: misplaced }, idsOf(view))).toBeUndefined();
  });
});

describe('in the end', () => {
  test('no initial rule is left, and the tables keep to the bound of section 6.1.1', () => {
    fc.assert(
      fc.property(smallViews(5).map(finished), (view) => {
        const plan = hsw.plan(view, settings);
        for (const [id, bound] of hsw.tableBounds(view, plan)) {
          expect(plan.of(id).rules.filter(({ cookie }) => cookie === Cookie.scheme)).toEqual([]);
          expect(plan.of(id).rules.length).toBeLessThanOrEqual(bound);
        }
      }),
      SEED,
    );
  });

  test('every session survives any link failure that leaves the network whole', () => {
    fc.assert(
      fc.property(smallViews(3).map(finished), fc.nat(), (view, pick) => {
        const failed = { links: [pick % view.links.length] };
        fc.pre(components(graphOfView({ ...view, links: view.links.toSpliced(failed.links[0], 1) })).length === 1);
        const rules = rulesFor(view);
        for (const node of view.switches) {
          for (const to of view.controllers) {
            const up = walkIn(view, rules, local(node), between(Traffic.openflowToController, node, to), failed);
            const down = walkIn(view, rules, to.attachment, between(Traffic.openflowToSwitch, to, node), failed);
            expect(Math.min(copiesAt(up, to.attachment), copiesAt(down, local(node)))).toBeGreaterThan(0);
            expect(up.loops || down.loops).toBe(false);
          }
        }
      }),
      SEED,
    );
  });
});

test("a switch that keeps a cut-off leader's last plan can still call the next leader", () => {
  const whole = finished(viewOf('line-3', ['S1', 'S2', 'S3']));
  const [stranded] = whole.switches;
  const [cut] = whole.links;
  const [old, ...others] = whole.controllers;
  const detached = (controller) => ({ ...controller, attachment: undefined });
  const alone = { switches: [stranded], links: [], tree: [], controllers: [old, ...others.map(detached)] };
  const rest = {
    leader: 'C3',
    switches: whole.switches.slice(1),
    links: whole.links.slice(1),
    tree: [0],
    controllers: [detached(old), ...others],
    admissions: [{ switch: stranded.id, through: cut.b }],
  };
  const [stale, current] = [alone, rest].map((side) => rulesFor({ ...whole, formerLinks: [cut], ...side }));
  const rulesOf = (id) => (id === stranded.id ? stale(id) : current(id));
  const leader = others.at(-1);
  for (const packet of [
    { ...arpFrom(stranded), arpTpa: leader.ip },
    between(Traffic.openflowToController, stranded, leader),
  ])
    expect(copiesAt(walkIn(whole, rulesOf, local(stranded), packet), leader.attachment)).toBe(1);
});

describe('a switch that joins by two links', () => {
  const grown = viewOf(graphOf('1-2 2-3 3-1 2-4 3-4'));
  const view = at(grown, { resilient: ['S1', 'S2', 'S3'].map(macOf) });
  const newcomer = view.switches.find(({ id }) => id === macOf('S4'));
  const [controller] = view.controllers;

  test('holds the initial rules and has no route until its RSTP is off', () => {
    const plan = hsw.plan(view, settings);
    expect(plan.of(newcomer.id).rules).toEqual(initialRules(view.controllers));
    expect(plan.routes.map(({ from }) => from)).not.toContain(newcomer.id);
  });

  test('talks to the controller, and what it floods back goes no further', () => {
    const rules = rulesFor(view);
    const down = walkIn(view, rules, controller.attachment, between(Traffic.sshToSwitch, controller, newcomer));
    const up = walkIn(view, rules, local(newcomer), arpFrom(newcomer));
    expect(Math.min(copiesAt(down, local(newcomer)), copiesAt(up, controller.attachment))).toBeGreaterThan(0);
    expect(down.loops || up.loops).toBe(false);
  });
});
