import { chmodSync, cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ibctl } from '../ibctl.js';
import { scratchFolder } from '../made-up-sweep.js';
import { PASSED, run } from '../scenario-run.js';

const ROOT = join(import.meta.dirname, '../..');
const external = (command, options, keys) =>
  run({
    scheme: 'external',
    folder: join(import.meta.dirname, 'fixtures'),
    options: { controller: { command }, ...options },
    ...keys,
  });

test('the example goes from a Mininet script to one table', async () => {
  const cwd = scratchFolder();
  // The import runs the script as nobody.
  chmodSync(cwd, 0o755);
  cpSync(join(ROOT, 'examples/mininet'), cwd, { recursive: true });
  expect(await ibctl(['topology', 'import', 'network.py', '--out', 'network.json'], { cwd })).toMatchObject({
    exitCode: 0,
  });
  const { exitCode, stdout } = await ibctl(['sweep', 'run', 'sweep.yaml', '--out', 'out', '--backend', 'uml'], { cwd });
  expect({ exitCode, stdout }).toMatchObject({ exitCode: 0 });
  expect(stdout.match(/^ +(true|false) +(ping h1-h2|run h1: iperf3|link-down s1-s2)/gm)).toHaveLength(10);

  for (const folder of ['01-true-r1', '02-false-r1']) {
    const { events } = JSON.parse(readFileSync(join(cwd, 'out', folder, 'result.json'), 'utf8'));
    const [, , before, direct, fault, after, around] = events;
    expect([before, after].map(({ ping }) => Math.round(ping.minMs))).toEqual([4, 12]);
    for (const { run } of [direct, around]) expect(run.bitsPerSecond / 1e7).toBeCloseTo(0.9, 0.7);
    expect(fault.dataOutageMs).toBeGreaterThan(0);
  }
});

test("an application finds the script's datapath ids, ports and loss", async () => {
  const topology = join(scratchFolder(), 'wired.json');
  await ibctl(['topology', 'import', join(ROOT, 'topologies/fixtures/mininet/dpid-ports.py'), '--out', topology]);
  const command = ['osken-manager', './dpid-app.py'];
  const { result, read } = await external(command, { switch: { rules: 'pass-arp.rules' } }, { topology });
  expect(result).toMatchObject(PASSED);
  expect(
    read('logs/C1.log')
      .match(/(?<=met )\w+/g)
      .sort(),
  ).toEqual(['0x1', '0x3', '0xb2']);
  expect(['S1', 'S2'].map((name) => read(`flows/${name}.txt`).includes('cookie=0x51'))).toEqual([true, false]);
  expect(result.network).toMatchObject({
    ports: [
      [7, 5],
      [4, 9],
    ],
    hosts: [{ name: 'h1', switch: 'S2', port: 1 }],
    linkSettings: [{ loss: 0.02 }, { loss: 0 }],
  });
});

test("Ryu's application runs at the pinned version, and its blocked ports are noted", async () => {
  const options = { outOfBand: true, switch: { openflow: '1.3' } };
  const { result, read, records } = await external(['osken-manager', './ryu-blocker.py'], options, {
    topology: 'line-2',
  });
  expect(result).toMatchObject(PASSED);
  expect(read('logs/C1.log')).toContain('speaking version 4');
  const changes = records.filter((record) => record.event === 'tables-changed' && record.switch === 'S1');
  expect(changes.reduce((sum, { entries }) => sum + entries, 0)).toBe(2);
  expect(result.notes).toEqual([expect.stringMatching(/spanning tree still blocked .* on S1-S2/)]);
});

test('frames that circle are noted', async () => {
  const options = { outOfBand: true, switch: { rules: 'flood.rules' } };
  const keys = {
    topology: 'ring-3',
    links: { delay: '10ms' },
    hosts: ['S1', 'S2'],
    events: [{ ping: { from: 'H1' } }],
  };
  const { result } = await external(['ovs-testcontroller', '--noflow', 'ptcp:6653'], options, keys);
  expect(result.notes).toContainEqual(expect.stringMatching(/^Frames seem to circle.* after ping H1-all/));
});

test('switches learn of their controller by option 43, and traffic runs under it', async () => {
  const keys = { topology: 'line-2', traffic: {}, events: [{ 'link-flap': { link: ['S1', 'S2'], times: 1 } }] };
  const { result } = await external(['sh', './serve-dhcp.sh'], { switch: { address: 'option-43' } }, keys);
  expect(result).toMatchObject({ ...PASSED, notes: [], traffic: { hosts: [{ name: 'H1' }, { name: 'H2' }] } });
  expect(result.events[0].dataOutageMs).toBeGreaterThan(95);
  expect(result.events[0].dataOutageMs).toBeLessThan(200);
});
