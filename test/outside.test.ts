import { beforeAll, expect, test } from 'vitest';
import { Outside } from '../orchestrator/measuring/outside/outside.js';
import { Waiter } from '../orchestrator/testbed/waiter.js';
import { Wiring } from '../orchestrator/testbed/wiring.js';
import { output, Port } from '../protocols/openflow/rule.js';
import { builtInTopology } from '../topologies/built-ins.js';
import { labForFile, plainSwitch, spawnScript } from './plain-lab.js';

const lab = await labForFile();
const wiring = Wiring.of(builtInTopology('line-2'), ['S1']);
const outside = new Outside({ lab, wiring, waiter: new Waiter() });
const [controller] = wiring.controllers;
const ofctl = (words) => lab.shell('S2', [`ovs-ofctl -O OpenFlow13 ${words}`]);

/** Whether the lab sees a change of S2's tables while something is done. */
async function changes(action) {
  await outside.caughtUp();
  const before = lab.now();
  await action();
  await outside.caughtUp();
  const at = outside.tablesChangedAt('S2');
  expect(at).toBeLessThan(lab.now());
  return at > before;
}

beforeAll(async () => {
  const rules = [{ priority: 1, cookie: 0, match: {}, actions: [output(Port.all), output(Port.local)] }];
  await lab.add(
    [
      ...wiring.switches.map((name) => plainSwitch(name, wiring.macOf(name), rules)),
      { kind: 'host', name: 'C1', mac: controller.mac, address: `${controller.ip}/16` },
    ],
    [wiring.links[0].cable, [{ node: 'C1', port: 0 }, controller.at]],
  );
  await lab.shell('S2', ['ip address add 10.10.1.2/16 dev br0']);
});

test('frames are counted until the last change of a table, and at rest', async () => {
  const neighbour = `ip neigh replace 10.10.9.9 lladdr 02:00:00:00:09:09 dev br0`;
  const ping = (count) =>
    lab.exec('S2', ['busybox', 'ping', '-c', count, '-i', '0.002', '-W', '1', '-w', '1', '-s', '58', '10.10.9.9']);
  await lab.shell('S2', [neighbour]);
  await outside.begin();
  const startedAt = lab.now();
  await ping('20');
  await ofctl('add-flow br0 priority=5,udp,actions=drop');
  const changedAt = lab.now();
  await new Waiter().pause(200);
  const [figures] = await Promise.all([
    outside.bootstrap(startedAt, lab.now()),
    new Waiter().pause(100).then(() => ping('10')),
  ]);
  expect(figures.outside.stableMs).toBeGreaterThan(500);
  expect(figures.outside.stableMs).toBeLessThan(changedAt - startedAt + 50);
  expect(figures.overhead).toMatchObject({ bootstrapFrames: 20, bootstrapBytes: 2000 });
  expect(figures.overhead.idleFramesPerSecond).toBeGreaterThan(14);
  expect(figures.overhead.idleFramesPerSecond).toBeLessThanOrEqual(20.2);
});

test.each([
  ['add-flow br0 priority=7,arp,arp_op=9,actions=drop', true],
  ['add-flow br0 priority=7,arp,arp_op=9,actions=drop', false],
  ['add-flow br0 priority=7,arp,arp_op=9,actions=output:1', true],
  ['del-flows br0 arp,arp_op=9', true],
  ['del-flows br0 arp,arp_op=9', false],
  ['add-group br0 group_id=1,type=ff,bucket=watch_port:1,output:1', true],
  ['mod-group br0 group_id=1,type=all,bucket=output:1', true],
  ['add-meter br0 meter=1,pktps,band=type=drop,rate=5', true],
  ['dump-flows br0', false],
])('%s: a change is %s', async (words, isChange) => {
  expect(await changes(() => ofctl(words))).toBe(isChange);
});

test('an entry is a change when it is learned, but not when it ages out or is learned again', async () => {
  await ofctl(`add-flow br0 'priority=9,udp,actions=learn(table=3,hard_timeout=1,NXM_OF_ETH_SRC[])'`);
  const send = 'dgram.createSocket("udp4").send("", 9, "10.10.9.9", () => process.exit())';
  const learned = async () => (await ofctl('dump-flows br0 table=3')).join().includes('table=3');
  const teach = async () => {
    await (await spawnScript(lab, 'S2', send)).exited;
    await expect.poll(learned, { timeout: 5000 }).toBe(true);
  };
  expect(await changes(teach)).toBe(true);
  expect(await changes(() => expect.poll(learned, { timeout: 5000, interval: 200 }).toBe(false))).toBe(false);
  expect(await changes(teach)).toBe(false);
});

test('a session is seen to open and to end, and a switch is watched again after a power cycle', async () => {
  const hello = 'socket => socket.on("error", () => {}).write(Buffer.from("0400000800000000", "hex"))';
  const server = await spawnScript(lab, 'C1', `net.createServer(${hello}).listen(6653)`);
  const isOpen = () => expect.poll(() => outside.hasSession('S2', 'C1'), { timeout: 5000 });
  const before = lab.now();
  await lab.shell('S2', [`set-controllers tcp:${controller.ip}:6653`]);
  await isOpen().toBe(true);
  expect(outside.sessionChanges[0].at).toBeGreaterThan(before - 1);
  expect(outside.sessionChanges[0].at).toBeLessThan(lab.now());
  await server.stop();
  await isOpen().toBe(false);

  outside.changed({ kind: 'switch-down', switch: 'S2' });
  await lab.powerOff('S2');
  expect(await changes(() => lab.powerOn('S2'))).toBe(true);
  expect(await changes(() => ofctl('del-flows br0'))).toBe(true);
});
