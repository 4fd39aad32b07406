import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { BROADCAST_MAC } from '../../../protocols/addresses.js';
import { decodeArp, encodeArp } from '../../../protocols/arp.js';
import { decodeEthernet, EtherType, encodeEthernet } from '../../../protocols/ethernet.js';
import { encodeIpv4 } from '../../../protocols/ipv4.js';
import { encodeUdp } from '../../../protocols/udp.js';
import { viewOf } from '../../../schemes/network-view.fixture.js';
import { Cookie, Plan } from '../../../schemes/plan.js';
import { builtInTopology } from '../../../topologies/built-ins.js';
import { forwarding } from './forwarding.js';

const line = viewOf(builtInTopology('line-3'), ['S1']);
const view = { ...line, switches: line.switches.map((node) => ({ ...node, ports: [...node.ports, 9] })) };
const [h1, h2, h3] = view.switches.map(({ id }, index) => ({
  ip: `10.20.0.${index + 1}`,
  mac: `02:d0:00:00:00:0${index + 1}`,
  at: { switch: id, port: 9 },
}));

/** One term of leadership on a store that may outlive it. */
function lead(store = new Map(), replan = async () => {}) {
  const sent = [];
  const folder = (name) => store.get(name) ?? store.set(name, new Map()).get(name);
  const leadership = {
    view: () => view,
    workingPorts: (id) => view.switches.find((node) => node.id === id).ports,
    recall: (name) => new Map(folder(name)),
    remember: async (name, key, value) => void folder(name).set(key, JSON.parse(JSON.stringify(value))),
    replan,
    packetOut: (from, frame) => sent.push(...[from].flat().map((at) => ({ at, frame }))),
    log: () => {},
  };
  const application = forwarding(leadership, { forwarding: { subnets: ['10.20.0.0/16'], recovery: 'restoration' } });
  const hear = async (at, frame) => {
    application.onPacketIn({ at, cookie: Cookie.data, frame });
    await nextTurn();
    return sent.splice(0);
  };
  const plan = () => {
    const made = new Plan();
    application.plan(view, made);
    return made;
  };
  return { hear, plan, store, sent };
}

function arp(operation, from, to) {
  const payload = encodeArp({ operation, senderMac: from.mac, senderIp: from.ip, targetMac: to.mac, targetIp: to.ip });
  return encodeEthernet({ destination: BROADCAST_MAC, source: from.mac, etherType: EtherType.arp, payload });
}

function datagram(from, to, destinationPort) {
  const udp = encodeUdp({ sourcePort: 1, destinationPort, payload: Buffer.alloc(8) });
  const payload = encodeIpv4({ source: from.ip, destination: to.ip, protocol: 17, payload: udp });
  return encodeEthernet({ destination: to.mac, source: from.mac, etherType: EtherType.ipv4, payload });
}

test('an unknown host is asked for at the other edge ports, and a known one is answered for', async () => {
  const { hear } = lead();
  expect((await hear(h1.at, arp('request', h1, h3))).map(({ at }) => at)).toEqual([h2.at, h3.at]);
  expect((await hear(h3.at, arp('reply', h3, h1))).map(({ at }) => at)).toEqual([h1.at]);
  const [answer, ...more] = await hear(h2.at, arp('request', h2, h3));
  expect([answer.at, more]).toEqual([h2.at, []]);
  expect(decodeArp(decodeEthernet(answer.frame).payload)).toMatchObject({ operation: 'reply', senderMac: h3.mac });
});

test('ARP that comes in on a link, or a second time elsewhere, moves no host and goes no further', async () => {
  const { hear, store } = lead();
  expect(await hear(view.links[0].a, arp('request', h1, h3))).toEqual([]);
  await hear(h1.at, arp('request', h1, h3));
  expect(await hear(h2.at, arp('request', h1, h3))).toEqual([]);
  expect([...store.get('host').values()]).toEqual([h1]);
});

test("a flow's first packets are delivered, but not for ever, and the next leader plans the same rules", async () => {
  const { hear, plan, store } = lead();
  await hear(h1.at, arp('request', h1, h3));
  expect(await hear(h1.at, datagram(h1, h3, 7))).toEqual([]);
  await hear(h3.at, arp('reply', h3, h1));
  expect(await hear(h1.at, datagram(h1, h3, 7))).toEqual([{ at: h3.at, frame: datagram(h1, h3, 7) }]);
  const later = [];
  for (let packet = 0; packet < 50; packet++) later.push(...(await hear(h1.at, datagram(h1, h3, 7))));
  expect(later).toHaveLength(15);
  expect(plan().dataRoutes).toEqual([{ from: h1.ip, to: h3.ip, path: [0, 1] }]);
  expect(lead(store).plan()).toEqual(plan());
});

test("no host learns another's address before the rules for both are in force", async () => {
  const installing = [];
  const { hear, sent } = lead(new Map(), () => new Promise((resolve) => installing.push(resolve)));
  const [probe] = await hear(h1.at, arp('request', h1, h3));
  expect(decodeArp(decodeEthernet(probe.frame).payload)).toMatchObject({ senderIp: '0.0.0.0', targetIp: h3.ip });
  await hear(h3.at, arp('reply', h3, { ...h1, ip: '0.0.0.0' }));
  const answers = [];
  for (const install of installing) {
    install();
    await nextTurn();
    answers.push(sent.splice(0).map(({ at }) => at));
  }
  expect(answers).toEqual([[], [h1.at]]);
});
