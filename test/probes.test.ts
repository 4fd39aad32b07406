import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { ControlProbes } from '../orchestrator/measuring/probes/control-probes.js';
import { thereAndBack } from '../orchestrator/measuring/probes/link-effects.js';
import { measurePair } from '../orchestrator/measuring/probes/outcome.js';
import { output, Port } from '../protocols/openflow/rule.js';
import { labForFile, plainSwitch, spawnScript } from './plain-lab.js';

const IN_FLIGHT_MS = 500;
const address = (n) => ({ mac: `02:00:00:00:00:0${n}`, ip: `10.0.0.${n}` });
const host = (name, n) => ({ kind: 'host', name, mac: address(n).mac, address: `${address(n).ip}/24` });
const cable = (a, aPort, b, bPort) => [
  { node: a, port: aPort },
  { node: b, port: bPort },
];
const pair = (node, device) => ({
  name: node,
  source: { node, device },
  target: { ...address(4), tcpPort: 6633 },
  intervalMs: 5,
});

// H1 - S1 - S2 - H2, which listens. The probes of S1 and H1 cross the trunk; those of S2 do not.
const trunk = cable('S1', 1, 'S2', 1);
const pairs = [pair('S1', 'br0'), pair('H1', 'eth0'), pair('S2', 'br0')];
const unharmed = { lost: 0, outageMs: 0, recovered: true };
const lab = await labForFile();

const ofctl = async (node, ...args) =>
  expect(await lab.exec(node, ['ovs-ofctl', ...args])).toMatchObject({ exitCode: 0 });

async function answering(probes) {
  const since = lab.now();
  await expect.poll(() => probes.silentSince(since), { interval: 5, timeout: 5000 }).toEqual([]);
}

async function start(some = pairs) {
  const probes = await ControlProbes.start(lab, some);
  await answering(probes);
  return probes;
}

async function outcomesOf(probes, chanceOfLoss = 0) {
  await probes.stop(IN_FLIGHT_MS);
  return probes.traces.map((trace) => measurePair(trace.pair.name, trace, chanceOfLoss));
}

beforeAll(async () => {
  // Every frame is sent twice, as schemes that duplicate along disjoint paths do.
  const rules = [{ priority: 1, cookie: 0, match: {}, actions: [output(Port.all), output(Port.all)] }];
  await lab.add(
    [plainSwitch('S1', address(1).mac, rules), plainSwitch('S2', address(2).mac, rules), host('H1', 3), host('H2', 4)],
    [trunk, cable('S1', 2, 'H1', 0), cable('S2', 2, 'H2', 0)],
  );
  for (const n of [1, 2]) await lab.exec(`S${n}`, ['ip', 'address', 'add', `${address(n).ip}/24`, 'dev', 'br0']);
  const listener = await spawnScript(lab, 'H2', 'net.createServer().listen(6633, () => console.log("listening"))');
  await once(listener.stdout, 'data');
});

test('an undisturbed network loses nothing, and probing leaves the tables alone', async () => {
  const tables = () => lab.exec('S1', ['ovs-ofctl', '--no-stats', 'dump-flows', 'br0']);
  const before = await tables();
  const probes = await start();
  for (let round = 0; round < 10; round++) await answering(probes);
  const outcomes = await outcomesOf(probes);
  expect(outcomes).toMatchObject(pairs.map(({ name }) => ({ name, ...unharmed })));
  for (const { sent } of outcomes) expect(sent).toBeGreaterThan(10);
  expect(await tables()).toEqual(before);
});

test.each(['silent', 'one-way'])(
  'a %s cable is an outage of its length, for the pairs that cross it',
  async (state) => {
    const probes = await start();
    const beforeCut = lab.now();
    await lab.setCable(trunk, state);
    const afterCut = lab.now();
    await sleep(300);
    const beforeRepair = lab.now();
    await lab.setCable(trunk, 'up');
    await answering(probes);
    const afterRepair = lab.now();
    const [fromSwitch, fromHost, bystander] = await outcomesOf(probes);
    for (const outcome of [fromSwitch, fromHost]) {
      expect(outcome.recovered).toBe(true);
      expect(outcome.lost).toBeGreaterThan(10);
      // The margin is for the probes that were on their way when the cable changed.
      expect(outcome.outageMs).toBeGreaterThan(beforeRepair - afterCut - 50);
      expect(outcome.outageMs).toBeLessThan(afterRepair - beforeCut + 50);
      expect(outcome.longestSilenceMs).toBeGreaterThan(beforeRepair - afterCut - 50);
    }
    expect(bystander).toMatchObject(unharmed);
  },
);

test.each([
  ['out', 'tcp,nw_src=10.0.0.1,tp_dst=6633'],
  ['back', 'tcp,nw_dst=10.0.0.1,tp_src=6633'],
])('a rule that drops the way %s is an outage that does not end', async (_, match) => {
  const probes = await start(pairs.slice(0, 2));
  await ofctl('S1', 'add-flow', 'br0', `priority=2,${match},actions=drop`);
  await sleep(200);
  const [dropped, bystander] = await outcomesOf(probes);
  await ofctl('S1', 'del-flows', 'br0', match);
  expect(dropped.recovered).toBe(false);
  expect(dropped.outageMs).toBeGreaterThan(0);
  expect(bystander).toMatchObject(unharmed);
});

test('a slow and lossy cable loses probes, and is no outage', async () => {
  const probes = await start(pairs.slice(0, 1));
  await lab.setImpairment(trunk, { delayMs: 30, jitterMs: 0, loss: 0.6 });
  await sleep(500);
  const [outcome] = await outcomesOf(probes, thereAndBack(0.6));
  await lab.setImpairment(trunk, { delayMs: 0, jitterMs: 0, loss: 0 });
  expect(outcome).toMatchObject(unharmed);
  expect(outcome.lostToImpairment).toBeGreaterThan(0);
});

test('a node that cannot probe fails the start, with its reason', async () => {
  await expect(ControlProbes.start(lab, [pair('S1', 'eth1')])).rejects.toThrow(/S1.*has no address/s);
});

test('a switch that loses power ends its own pairs and no other', async () => {
  const probes = await start();
  await lab.powerOff('S1');
  expect((await outcomesOf(probes)).slice(1)).toMatchObject([{ recovered: false }, unharmed]);
  expect(probes.traces.map((trace) => probes.lasted(trace))).toEqual([false, true, true]);
  await expect(ControlProbes.start(lab, pairs)).rejects.toThrow('S1');
});
