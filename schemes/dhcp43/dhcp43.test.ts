import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BROADCAST_MAC } from '../../protocols/addresses.js';
import { EtherType, encodeEthernet } from '../../protocols/ethernet.js';
import { encodeIpv4, IpProtocol } from '../../protocols/ipv4.js';
import { Port } from '../../protocols/openflow/rule.js';
import { graphOf } from '../../topologies/sample-graphs.fixture.js';
import { distances } from '../../topologies/traversal.js';
import { viewOf } from '../network-view.fixture.js';
import { graphOf as graphOfView } from '../network-view.js';
import { Cookie } from '../plan.js';
import { Traffic } from '../rules/traffic-classes.js';
import { between, copiesAt, smallViews, walkIn } from '../sample-views.fixture.js';
import { dhcp43 } from './dhcp43.js';
import { needsReading, Relay } from './relay.js';

const settings = { options: { pingCheck: false }, resilience: dhcp43.defaultResilience };
const local = ({ id }) => ({ switch: id, port: Port.local });
const punted = ({ id }) => ({ switch: id, port: Port.controller });

function rulesFor(view) {
  const plan = dhcp43.plan(view, settings);
  return (id) => [...dhcp43.boot(id, settings.options).rules, ...plan.of(id).rules];
}

/** The square of the paper's Figure 2, in which all but C have sessions. */
const square = viewOf(graphOf('1-2 1-4 2-3 3-4'));
const [A, B, C, D] = ['1', '2', '3', '4'].map((end) => square.switches.find(({ id }) => id.endsWith(end)));
const [controller] = square.controllers;
const beforeC = { ...square, switches: [A, B, D], links: square.links.slice(0, 2), tree: [0, 1] };
const [portOfB, portOfD] = [square.links[2].a, square.links[3].b];
const admitted = { ...beforeC, admissions: [{ switch: C.id, through: portOfB }] };

describe("Sharma's Figure 2", () => {
  const discover = between(
    Traffic.dhcpFromClient,
    { ...C, ip: '0.0.0.0' },
    { id: BROADCAST_MAC, ip: '255.255.255.255' },
  );

  test('an unconfigured switch floods its own frames and drops those of others', () => {
    const factory = rulesFor({ ...square, switches: [], links: [], controllers: [] });
    expect(walkIn(square, factory, local(C), discover)).toEqual({ deliveries: [], loops: false, transmissions: 2 });
    const own = walkIn(square, factory, local(A), { ...discover, ethSrc: A.id });
    expect(copiesAt(own, controller.attachment)).toBe(1);
  });

  test('B and D both report the Discover of C', () => {
    const { deliveries } = walkIn(square, rulesFor(beforeC), local(C), discover);
    expect(deliveries).toMatchObject([punted(B), punted(D)]);
  });

  test('only the switch that admitted C reports its OpenFlow, and A reports the answer', () => {
    const up = walkIn(square, rulesFor(admitted), local(C), between(Traffic.openflowToController, C, controller));
    expect(up.deliveries).toMatchObject([punted(B)]);
    const answer = between(Traffic.openflowToSwitch, controller, C);
    expect(walkIn(square, rulesFor(admitted), controller.attachment, answer).deliveries).toMatchObject([punted(A)]);
  });
});

describe('the relay', () => {
  const packet = (at, cookie, source, destination, protocol = IpProtocol.tcp) => {
    const payload = encodeIpv4({ source: '10.10.0.1', destination: '10.10.1.3', protocol, payload: Buffer.alloc(20) });
    return { at, cookie, frame: encodeEthernet({ source, destination, etherType: EtherType.ipv4, payload }) };
  };
  const down = (mac, protocol) => packet(controller.attachment, Cookie.scheme, controller.mac, mac, protocol);

  test('carries frames between the controller and the port of an admitted switch', () => {
    const relay = new Relay(admitted);
    expect(relay.exits(packet(portOfB, Cookie.admission, C.id, controller.mac))).toEqual([controller.attachment]);
    expect(relay.exits(down(C.id))).toEqual([portOfB]);
    expect(new Relay(beforeC).exits(down(C.id))).toEqual([]);
  });

  test('answers a lost switch at all its ports, since the one that it was heard on may work one way', () => {
    const admissions = [portOfB, portOfD].map((through) => ({ switch: C.id, through }));
    const relay = new Relay({ ...beforeC, admissions });
    relay.exits(packet(portOfB, Cookie.admission, C.id, controller.mac));
    expect(relay.exits(down(C.id))).toEqual([portOfB, portOfD]);
  });

  test("passes on one copy of a lost switch's segment, but each of its other frames", () => {
    const admissions = [portOfB, portOfD].map((through) => ({ switch: C.id, through }));
    const relay = new Relay({ ...beforeC, admissions });
    const copies = (protocol) =>
      [portOfB, portOfD].flatMap((at) => relay.exits(packet(at, Cookie.admission, C.id, controller.mac, protocol)));
    expect([copies(IpProtocol.tcp).length, copies(IpProtocol.udp).length]).toEqual([1, 2]);
  });

  test('wakes a lost switch for a SYN or for data, and not for a bare ACK or a reset', () => {
    const fiveWordHeader = 0x50;
    const withFlags = (flags) => down(C.id).frame.fill(Buffer.of(fiveWordHeader, flags), 14 + 20 + 12, 14 + 20 + 14);
    expect([0x12, 0x18, 0x10, 0x04].map((flags) => needsReading(withFlags(flags)))).toEqual([true, true, false, false]);
  });

  test('keeps a session on its port until the path is in, but renews a lease through the session', () => {
    const relay = new Relay(admitted);
    relay.follow(square);
    expect(relay.exits(down(C.id))).toEqual([portOfB]);
    expect(relay.exits(down(C.id, IpProtocol.udp))).toEqual([local(C)]);
  });

  test("spreads the controller's broadcast without crossing a known link", () => {
    expect(new Relay(beforeC).exits(down(BROADCAST_MAC))).toEqual([local(A), local(B), portOfB, local(D), portOfD]);
  });

  test('ignores a truncated frame, and the packet-ins of applications', () => {
    const relay = new Relay(admitted);
    expect(relay.exits({ at: portOfB, cookie: Cookie.admission, frame: Buffer.alloc(3) })).toEqual([]);
    expect(relay.exits(packet(portOfB, Cookie.data, C.id, controller.mac))).toEqual([]);
  });
});

test('in the end each session takes one shortest path, and is relayed nowhere', () => {
  fc.assert(
    fc.property(smallViews(1), (view) => {
      const [only] = view.controllers;
      const rules = rulesFor(view);
      const hops = distances(graphOfView(view), only.attachment.switch);
      for (const node of view.switches) {
        const up = walkIn(view, rules, local(node), between(Traffic.openflowToController, node, only));
        expect(up.loops).toBe(false);
        expect(up.deliveries.length).toBeGreaterThan(0);
        expect(copiesAt(up, only.attachment)).toBe(up.deliveries.length);
        const down = walkIn(view, rules, only.attachment, between(Traffic.openflowToSwitch, only, node));
        expect(down).toMatchObject({ deliveries: [local(node)], transmissions: hops.get(node.id) });
      }
    }),
    { seed: 43 },
  );
});

test('a new path goes in at once, but for the rules that let frames onto it', () => {
  const view = viewOf(graphOf('1-2 2-3 3-4 4-5'));
  const line = view.switches.toSorted((one, other) => (one.id < other.id ? -1 : 1));
  const plan = dhcp43.plan(view, settings);
  const stepsAlong = (from, to) =>
    line.map(({ id }) => {
      const rule = plan.of(id).rules.find(({ match }) => match.arpSpa === from.ip && match.arpTpa === to.ip);
      return rule?.stepIfNew ?? rule?.step;
    });
  expect(stepsAlong(line[4], view.controllers[0])).toEqual([1, 1, 1, 4, 5]);
  expect(stepsAlong(view.controllers[0], line[4])).toEqual([5, 1, 1, 1, undefined]);
});

test('option 43 answers the vendor class only', () => {
  const { vendorInfo } = dhcp43.lead({ self: controller, view: () => square }, settings);
  expect(vendorInfo({ vendorClass: 'openflow' })).toBe('tcp:10.10.0.1:6633');
  expect(vendorInfo({ vendorClass: 'udhcp 1.35.0' })).toBeUndefined();
});

test('several replicas are refused with the reason', () => {
  expect(dhcp43.refuse({ replicas: 1, resilience: settings.resilience })).toBeUndefined();
  expect(dhcp43.refuse({ replicas: 3, resilience: settings.resilience })).toMatch(/could never elect a leader/);
});
