import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, expect, test } from 'vitest';
import { controllerIp, controllerMac, SWITCH_POOL, switchMac } from '../../orchestrator/testbed/addressing.js';
import { schemeOf } from '../../schemes/registry.js';
import { ibctl } from '../ibctl.js';
import { labForFile } from '../plain-lab.js';

const ibab = schemeOf({ scheme: 'ibab' });
const folder = mkdtempSync(join(tmpdir(), 'ibctl-ibab-'));
afterAll(() => rmSync(folder, { recursive: true }));
const lab = await labForFile();

async function run(name, scenario) {
  const file = join(folder, `${name}.yaml`);
  writeFileSync(file, JSON.stringify({ scheme: 'ibab', slowdown: 1, timeout: '30s', ...scenario }));
  const { stdout } = await ibctl(['scenario', 'run', file, '--json', '--out', join(folder, name)]);
  const result = JSON.parse(stdout);
  expect(result.status, result.reason).toBe('passed');
  return { ...result, read: (path) => readFileSync(join(folder, name, path), 'utf8') };
}

test('a ring bootstraps, turns round after each kind of link failure, and takes a new switch', async () => {
  const { metrics, switches, events, network, read } = await run('ring', {
    topology: 'ring-5',
    events: [
      { 'link-down': ['S1', 'S5'] },
      { 'link-up': ['S1', 'S5'] },
      { 'link-silent': ['S1', 'S2'] },
      { 'add-switch': { name: 'S6', links: ['S2'] } },
    ],
  });
  expect(metrics.scheme.pathCreationMs).toBeGreaterThan(0);
  expect(metrics.scheme.pathCreationMs).toBeLessThan(metrics.sessionsMs);
  // One length is counted by the Adv's TTL, and the other along the links that LLDP found.
  const lengths = Object.fromEntries(network.routes.map(({ from, paths }) => [from, paths[0].length + 1]));
  expect({ ...lengths, S6: 6 }).toEqual(Object.fromEntries(switches.map((row) => [row.name, row.scheme.pathLength])));

  expect(events[1]).toMatchObject({ sessionsDropped: 0 });
  expect(events[2].lostProbes).toBeGreaterThan(0);
  expect(read('logs/S2.log')).toContain('Advs have stopped');
  // Round a loop, an Adv would pass each switch dozens of times.
  const advsPassed = Number(/n_packets=(\d+).*dec_ttl,FLOOD/.exec(read('flows-final/S1.txt'))[1]);
  const advsHeard = Number(/table=20, n_packets=(\d+)/.exec(read('flows-final/S5.txt'))[1]);
  expect(advsHeard).toBeLessThan(advsPassed + 10);
});

test('with UDP replies no switch asks for the controller by ARP, and all return after its restart', async () => {
  const { read } = await run('udp', {
    topology: 'line-3',
    options: { reply: 'udp' },
    events: [{ 'controller-down': 'C1' }, { 'controller-up': 'C1' }],
  });
  expect(read('flows/S1.txt')).toMatch(/n_packets=0,.*arp_tpa=10\.10\.0\.1,/);
  expect(read('logs/S3.log').match(/agent: \S+ root port/g)).toHaveLength(2);
  expect(read('logs/S3.log')).toContain('the switch upstream has lost its root port');
});

test('a switch ignores a second controller, even while it has lost the first', async () => {
  const options = ibab.options.parse({ advIntervalMs: 200 });
  const node = (n) => ({ kind: 'switch', name: `S${n}`, mac: switchMac(n), boot: ibab.boot(switchMac(n), options) });
  const machine = (n) => ({
    kind: 'controller',
    name: `C${n}`,
    mac: controllerMac(n),
    address: `${controllerIp(n)}/16`,
  });
  const trunk = [1, 2].map((n) => ({ node: `S${n}`, port: 1 }));
  const lead = (n) => [
    { node: `C${n}`, port: 0 },
    { node: `S${n}`, port: 2 },
  ];
  await lab.add([node(1), node(2), machine(1), machine(2)], [trunk, lead(1), lead(2)]);

  async function startController(n) {
    const { stdout } = await lab.startController({
      name: `C${n}`,
      replicas: [{ name: `C${n}`, ip: controllerIp(n) }],
      firstLeader: null,
      electionTimeoutMs: 300,
      interface: 'eth0',
      prefixLength: 16,
      pool: SWITCH_POOL,
      scheme: 'ibab',
      options,
      resilience: ibab.defaultResilience,
      ...(await lab.controllerKeys()),
    });
    const records = [];
    createInterface({ input: stdout }).on('line', (line) => records.push(JSON.parse(line)));
    return (event) => records.filter((record) => record.event === event && record.switch === switchMac(2)).length;
  }
  const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 100 });
  async function advsAtS2(rule) {
    const { stdout } = await lab.exec('S2', ['ovs-ofctl', 'dump-flows', 'br0', 'table=0,udp,tp_dst=12345']);
    return Number(new RegExp(`n_packets=(\\d+).*${rule}`).exec(stdout)?.[1]);
  }

  const atFirst = await startController(1);
  await eventually(() => atFirst('session-up')).toBe(1);
  const atSecond = await startController(2);
  await eventually(() => advsAtS2('actions=drop')).toBeGreaterThan(1);

  const shownToAgent = await advsAtS2('actions=controller');
  await lab.setCable(trunk, 'down');
  await eventually(() => advsAtS2('actions=controller')).toBeGreaterThan(shownToAgent + 2);
  await lab.setCable(trunk, 'up');
  await eventually(() => atFirst('session-up')).toBe(2);
  expect(atSecond('observed')).toBe(0);
});
