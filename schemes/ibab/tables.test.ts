import { describe, expect, test } from 'vitest';
import { BROADCAST_MAC, Cookie, discoveryRules, output, Port, PROBE_IP, Traffic, walk } from '../index.js';
import { rootPortRules } from './agent/root-port-rules.js';
import { bootRules } from './boot-rules.js';
import { CONTROL_VLAN, IBAB_PORT, IbabTable } from './messages.js';

const controller = { mac: '02:c0:00:00:00:01', ip: '10.10.0.1' };
const macOf = (name) => `02:00:00:00:00:0${name.slice(1)}`;
const port = (name, number) => ({ switch: name, port: number });

// A triangle with the controller at port 3 of S1 and a host at port 3 of S3. Port 1 is the root port of S2 and S3.
const links = [
  { a: port('S1', 1), b: port('S2', 1) },
  { a: port('S1', 2), b: port('S3', 1) },
  { a: port('S2', 2), b: port('S3', 2) },
];
const edgePorts = [port('S1', 3), port('S3', 3)];

/** The walker knows no extensions, so the agent stands as CONTROLLER, and `learn` as the entries that it leaves. */
const factory = (name) =>
  bootRules(macOf(name)).map((rule) => ({
    ...rule,
    actions: rule.actions.flatMap((action) => {
      if (action.kind !== 'extension') return [action];
      return action.text.startsWith('controller(id=') ? [output(Port.controller)] : [];
    }),
  }));
const downlink = (name, through) => ({
  table: IbabTable.control,
  priority: 18000,
  match: { vlan: CONTROL_VLAN, ethDst: macOf(name) },
  actions: [output(through)],
});
function rooted(name) {
  const uplink = name === 'S1' ? { rootPort: 3, hops: 1 } : { rootPort: 1, hops: 2 };
  const learned = name === 'S1' ? [downlink('S2', 1), downlink('S3', 2)] : [];
  const added = [...rootPortRules(macOf(name), { controller, ...uplink }), ...learned];
  return [...factory(name), ...added.map((rule) => ({ ...rule, cookie: Cookie.learned }))];
}

/** Where a frame arrives. The IP stacks take no tagged frame, so those are left out. */
function arrivals(rulesOf, name, inPort, packet) {
  const tables = new Map(['S1', 'S2', 'S3'].map((id) => [id, { rules: rulesOf(id), groups: [], meters: [] }]));
  const { deliveries, loops } = walk({ tables, links, edgePorts }, { switch: name, inPort }, packet);
  expect(loops).toBe(false);
  const places = { [Port.controller]: 'agent', [Port.local]: 'local' };
  return deliveries
    .filter((delivery) => delivery.port === Port.controller || delivery.packet.vlan === undefined)
    .map((delivery) => `${delivery.switch} ${places[delivery.port] ?? delivery.port}`)
    .sort();
}

const broadcast = { ...Traffic.udp, ethDst: BROADCAST_MAC, ipDst: '255.255.255.255' };
const adv = { ...broadcast, ethSrc: controller.mac, ipSrc: controller.ip, udpSrc: IBAB_PORT, udpDst: IBAB_PORT };
const discover = { ...broadcast, ethSrc: macOf('S2'), udpSrc: 68, udpDst: 67 };
const toController = { ethSrc: macOf('S2'), ethDst: controller.mac, ipDst: controller.ip };
const reply = { ...Traffic.udp, ...toController, udpSrc: IBAB_PORT, udpDst: IBAB_PORT };
const toSwitch = (name) => ({ ...Traffic.openflowToSwitch, ethSrc: controller.mac, ethDst: macOf(name) });
const arp = (ethSrc, arpSpa, arpTpa) => ({ ...Traffic.arpRequest, ethSrc, ethDst: BROADCAST_MAC, arpSpa, arpTpa });
const tagged = (packet) => ({ ...packet, vlan: CONTROL_VLAN });

describe("Li's Table 1: before the root port is set", () => {
  test.each([
    ['an Adv goes to the agent', adv, ['S1 agent']],
    ['so does a tagged one', tagged(adv), ['S1 agent']],
    ['unicast is dropped', toSwitch('S1'), []],
    ['so is a Reply', tagged(reply), []],
    ['other broadcasts are dropped', tagged(discover), []],
  ])('%s', (_, packet, expected) => expect(arrivals(factory, 'S1', 3, packet)).toEqual(expected));
});

describe("Li's Table 2: after the root port is set", () => {
  const stranger = { ...adv, ethSrc: '02:c0:00:00:00:02', ipSrc: '10.10.0.2' };
  const whoHas = arp(controller.mac, controller.ip, '10.10.1.2');
  test.each([
    ['1: a frame for the switch reaches its stack', 'S1', 3, toSwitch('S1'), ['S1 local']],
    ['2: an Adv reaches every agent once', 'S1', 3, adv, ['S1 agent', 'S2 agent', 'S3 agent']],
    ['3: a Reply goes up', 'S2', Port.local, reply, ['S1 3']],
    ["5: the controller's ARP request reaches every stack once", 'S1', 3, whoHas, ['S1 local', 'S2 local', 'S3 local']],
    ['6: an ARP request for it goes up', 'S2', Port.local, arp(macOf('S2'), '10.10.1.2', controller.ip), ['S1 3']],
    ['7: a Discover goes up', 'S2', Port.local, discover, ['S1 3']],
    ['8: other unicast goes up', 'S2', Port.local, { ...Traffic.openflowToController, ...toController }, ['S1 3']],
    ['9: unicast for a known switch goes down', 'S1', 3, toSwitch('S3'), ['S3 local']],
    ['unicast for an unseen address is dropped', 'S1', 3, toSwitch('S9'), []],
    ['an Adv from another port is dropped', 'S2', 2, tagged(adv), []],
    ["a second controller's Adv is dropped", 'S3', 3, stranger, []],
    ["even on the first one's cable", 'S1', 3, stranger, []],
    ['a host outside the control VLAN reaches nothing', 'S3', 3, discover, []],
  ])('%s', (_, name, inPort, packet, expected) => expect(arrivals(rooted, name, inPort, packet)).toEqual(expected));

  test("4: a switch's other ARP requests go to its neighbours and no further", () => {
    const listening = (name) =>
      name === 'S2' ? rooted(name) : [{ priority: 0, match: {}, actions: [output(Port.controller)] }];
    const request = arp(macOf('S2'), '10.10.1.2', '10.10.1.3');
    expect(arrivals(listening, 'S2', Port.local, request)).toEqual(['S1 agent', 'S3 agent']);
    expect(arrivals(rooted, 'S2', Port.local, request)).toEqual([]);
  });

  test("a controller's probe that has crossed a switch places it nowhere", () => {
    const discovering = (name) => [...rooted(name), ...(name === 'S1' ? [] : discoveryRules)];
    const probe = { ...arp(controller.mac, controller.ip, PROBE_IP), arpTha: '00:00:00:00:00:00' };
    expect(arrivals(discovering, 'S1', 3, probe)).toEqual(['S1 local', 'S2 local', 'S3 local']);
  });
});
