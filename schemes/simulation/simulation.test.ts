import { expect, test } from 'vitest';
import { defineAgent, encodeUdpFrame, output, Port } from '../agent.js';
import { Cookie, defineScheme, Plan, simulate, Traffic, toAgent } from '../index.js';

const rule = (priority, match, ...actions) => ({ priority, match, actions });
const FLOOD = rule(1, {}, output(Port.all));
const connect = (stack) => stack.startDhcp(() => stack.setControllers('tcp:10.10.0.1:6633'));

async function simulated(start, members = {}, topology = 'line-2') {
  const rules = [{ ...rule(99, { ...Traffic.udp, udpDst: 9 }, toAgent), cookie: Cookie.boot }];
  const boot = () => ({ failMode: 'secure', rules, meters: [], dhcp: 'agent' });
  const scheme = defineScheme({ name: 'test', boot, plan: () => new Plan(), ...members });
  const network = await simulate(
    scheme,
    defineAgent((agent) => start(agent) ?? {}),
    topology,
  );
  await network.pass(200);
  return network;
}

const holding =
  (...rules) =>
  ({ bridge, stack }) => {
    bridge.setTables({ rules });
    connect(stack);
  };

test.each([
  [[], holding(FLOOD)],
  ['it has no address, and its agent has not called startDhcp', () => {}],
  ['its DHCP Discover is lost', holding()],
  ['the DHCP offer to 02:00:00:00:00:01 is lost', holding(FLOOD, rule(2, Traffic.dhcpFromServer))],
  ['its ARP request is lost', holding(FLOOD, rule(2, Traffic.arpRequest))],
  ['the ARP reply to 02:00:00:00:00:01 is lost', holding(FLOOD, rule(2, Traffic.arpReply))],
  ['its OpenFlow is lost', holding(FLOOD, rule(2, Traffic.openflowToController))],
  ['OpenFlow to 02:00:00:00:00:01 is lost', holding(FLOOD, rule(2, Traffic.openflowToSwitch))],
])('the first thing that fails is named: %s', async (problem, start) => {
  expect((await simulated(start)).problems().slice(0, 1)).toEqual([problem].flat().map((text) => `S1: ${text}`));
});

test('a loop is a problem, though the frame arrives', async () => {
  expect((await simulated(holding(FLOOD), {}, 'ring-3')).problems()).toContain('S2: its DHCP Discover loops');
});

test('a MAC address of its own works only where the controller is told, or follows ARP', async () => {
  const start = ({ mac, bridge, stack }) => {
    bridge.setTables({ rules: [FLOOD] });
    stack.startDhcp(() => stack.setMac(mac.replace('02', '0e')).then(() => stack.setControllers('tcp:10.10.0.1:6633')));
  };
  const lead = ({ reachAt }) => ({ onLease: ({ mac }) => reachAt(mac, mac.replace('02', '0e')) });
  expect((await simulated(start)).problems()).toContain('S2: OpenFlow to 02:00:00:00:00:02 is lost');
  for (const members of [{ followsArp: true }, { lead }])
    expect((await simulated(start, members)).problems()).toEqual([]);
});

test('an agent and the leader exchange datagrams', async () => {
  const start = ({ mac, bridge, stack, openUdp, log }) => {
    const socket = openUdp(7, (payload) => log(`heard ${payload}`));
    bridge.setTables({ rules: [FLOOD] });
    stack.startDhcp(() => socket.send(mac.slice(-1), { ip: '10.10.0.1', port: 8 }));
  };
  const lead = ({ openUdp }) => {
    const socket = openUdp(8, (payload, from) => socket.send(`hello ${payload}`, from));
    return {};
  };
  expect((await simulated(start, { lead })).log).toEqual(['4 ms S1: heard hello 1', '4 ms S2: heard hello 2']);
});

const planning = (entry) => ({
  plan(view) {
    const plan = new Plan();
    for (const { id } of view.switches) plan.add(id, { ...entry, cookie: Cookie.scheme });
    return plan;
  },
});

function storm({ mac, bridge }) {
  const end = { mac, ip: '0.0.0.0', port: 9 };
  const send = () =>
    bridge.packetOut(
      Port.controller,
      [output(Port.all)],
      encodeUdpFrame({ from: end, to: end, payload: Buffer.alloc(0) }),
    );
  send();
  return { onFrame: send };
}

test.each([
  ['a match has no "ethDest"', holding(rule(1, { ethDest: '02:00:00:00:00:01' }))],
  ['a rule has no "goto"', holding({ ...FLOOD, goto: 1 })],
  ['give this rule a whole priority', holding({ match: {}, actions: [] })],
  ['there is no action of the kind "drop"', holding(rule(1, {}, { kind: 'drop' }))],
  ['cannot send the action "ct(commit)"', holding(rule(1, {}, { kind: 'extension', text: 'ct(commit)' }))],
  ['as in setTables({ rules })', ({ bridge }) => bridge.setTables([FLOOD])],
  ['there is no hook onPacket', () => ({ onPacket() {} })],
  ['give 10.10.1.1 a prefix length', ({ stack }) => stack.setAddress('10.10.1.1')],
  ['choose a unicast address', ({ stack }) => stack.setMac('03:00:00:00:00:01')],
  ['write a controller as tcp:ADDRESS:PORT', ({ stack }) => stack.setControllers('10.10.0.1')],
  ['S1: its agent and the plan both write the rule table=0,priority=1', holding(FLOOD), planning(FLOOD)],
  ['frames multiply without end', storm, {}, 'ring-3'],
])('a mistake throws: %s', async (message, start, members, topology) => {
  await expect(simulated(start, members, topology)).rejects.toThrow(message);
});
