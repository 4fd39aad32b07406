import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { startProbes } from '../orchestrator/probes/control-probes.js';
import { output, Port } from '../protocols/openflow/rule.js';
import { labForFile, plainSwitch, spawnScript } from './plain-lab.js';

const INTERVAL_MS = 5;
const address = (n) => ({ mac: `02:00:00:00:00:0${n}`, ip: `10.0.0.${n}` });
const host = (name, n) => ({ kind: 'host', name, mac: address(n).mac, address: `${address(n).ip}/24` });
const cable = (a, aPort, b, bPort) => [
  { node: a, port: aPort },
  { node: b, port: bPort },
];
const pair = (node, n, entry, inPort) => ({
  name: node,
  source: { node, ...address(n), entry: { switch: entry, inPort } },
  target: { ...address(4), tcpPort: 6633 },
});

// H1 - S1 - S2 - H2, which listens. The probes of S1 and H1 cross the trunk; those of S2 do not.
const trunk = cable('S1', 1, 'S2', 1);
const pairs = [pair('S1', 1, 'S1', Port.local), pair('H1', 3, 'S1', 2), pair('S2', 2, 'S2', Port.local)];
const unharmed = { lost: 0, outageMs: 0, recovered: true };
const lab = await labForFile();

const ofctl = async (node, ...args) =>
  expect(await lab.exec(node, ['ovs-ofctl', ...args])).toMatchObject({ exitCode: 0 });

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
  const probing = await startProbes(lab, pairs, INTERVAL_MS);
  for (let round = 0; round < 20; round++) await probing.answering();
  const outcomes = await probing.stop();
  expect(outcomes).toMatchObject(pairs.map(({ name }) => ({ name, ...unharmed })));
  for (const { sent } of outcomes) expect(sent).toBeGreaterThan(20);
  expect(await tables()).toEqual(before);
});

test('a silent cable is an outage of its length, for the pairs that cross it', async () => {
  const probing = await startProbes(lab, pairs, INTERVAL_MS);
  await probing.answering();
  const beforeCut = lab.now();
  await lab.setCable(trunk, 'silent');
  const afterCut = lab.now();
  await sleep(400);
  const beforeRepair = lab.now();
  await lab.setCable(trunk, 'up');
  await probing.answering();
  const afterRepair = lab.now();
  const [fromSwitch, fromHost, bystander] = await probing.stop();
  for (const outcome of [fromSwitch, fromHost]) {
    expect(outcome.recovered).toBe(true);
    expect(outcome.lost).toBeGreaterThan(10);
    // The margin is for the probes that were on their way when the cable changed.
    expect(outcome.outageMs).toBeGreaterThan(beforeRepair - afterCut - 50);
    expect(outcome.outageMs).toBeLessThan(afterRepair - beforeCut + 50);
    expect(outcome.longestSilenceMs).toBeGreaterThan(beforeRepair - afterCut - 50);
  }
  expect(bystander).toMatchObject(unharmed);
});

test.each([
  ['out', 'tcp,nw_src=10.0.0.1,tp_dst=6633'],
  ['back', 'tcp,nw_dst=10.0.0.1,tp_src=6633'],
])('a rule that drops the way %s is an outage that does not end', async (_, match) => {
  const probing = await startProbes(lab, pairs.slice(0, 2), INTERVAL_MS);
  await ofctl('S1', 'add-flow', 'br0', `priority=2,${match},actions=drop`);
  await sleep(200);
  const [dropped, bystander] = await probing.stop();
  await ofctl('S1', 'del-flows', 'br0', match);
  expect(dropped.recovered).toBe(false);
  expect(dropped.outageMs).toBeGreaterThan(0);
  expect(bystander).toMatchObject(unharmed);
});

test('probes that the switch refuses fail the start, with its reason', async () => {
  await expect(startProbes(lab, [pair('S1', 1, 'S1', 0x7fffffff)], INTERVAL_MS)).rejects.toThrow(
    /S1.*refused a probe: BAD_/,
  );
});

test('a switch that loses power ends its own pairs and no other', async () => {
  const probing = await startProbes(lab, pairs, INTERVAL_MS);
  await lab.powerOff('S1');
  await expect(probing.answering()).rejects.toThrow(/No answer to the probes of S1 .*H1 /);
  expect(await probing.stop()).toMatchObject([{ recovered: false }, { recovered: false }, unharmed]);
  await expect(startProbes(lab, pairs, INTERVAL_MS)).rejects.toThrow('S1');
});
