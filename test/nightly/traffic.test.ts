import { expect, test } from 'vitest';
import { experimentWith } from '../experiment.js';
import { PASSED } from '../scenario-run.js';

// Slow enough that a busy machine raises no false alarm. The 50 ms are for scenarios/traffic-protection*.yaml to show.
const BFD_MS = 150;

const overload = { topology: 'line-2', links: { bandwidth: '1Mbit' }, traffic: { load: 1.2 } };

/** The frames that each of a port's queues has sent and dropped, by its class. */
async function queuesOf(shell, node, device) {
  const queues = JSON.parse(await shell(node, `tc -s -j qdisc show dev ${device}`));
  return Object.fromEntries(queues.filter(({ kind }) => kind.endsWith('fifo')).map((queue) => [queue.parent, queue]));
}

test.each(['hhc', 'wave'])(
  'under %s, queuing drops data alone, and a new switch gets its queues too',
  async (scheme) => {
    const { experiment, finish, shell } = experimentWith({ ...overload, scheme, queuing: true });
    await experiment.bootstrap();
    await experiment.apply({ kind: 'add-switch', switches: [{ name: 'S3', links: ['S2'] }] });
    await expect
      .poll(async () => (await queuesOf(shell, 'S1', 'eth1'))['1:30'].drops, { timeout: 10_000 })
      .toBeGreaterThan(0);
    const { '1:20': control } = await queuesOf(shell, 'S1', 'eth1');
    expect(control.drops).toBe(0);
    expect(control.packets).toBeGreaterThan(20);
    for (const [node, port] of [
      ['S3', 1],
      ['S2', 3],
    ])
      expect(await shell(node, `tc class show dev eth${port}`)).toMatch(/htb 1:20 .*rate 1Mbit/);

    const result = await finish();
    expect(result).toMatchObject({ ...PASSED, metrics: { sessionsDropped: 0, lostProbes: 0 } });
    expect(result.metrics.achievedLoad).toBeGreaterThan(1);
    expect(result.traffic.received).toBeLessThan(result.traffic.sent);
  },
);

test('without queuing, control traffic waits in the same full queue as the data', async () => {
  const { experiment, finish, shell } = experimentWith({ ...overload, links: { bandwidth: '4Mbit' } });
  await experiment.bootstrap();
  expect(Object.keys(await queuesOf(shell, 'S1', 'eth1'))).toEqual(['1:1']);
  // 48 frames of 1000 bytes take 96 ms at 4 Mbit/s, and the packet-in and the rule each cross such a queue.
  expect((await finish()).metrics.flowSetupMs).toBeGreaterThan(50);
});

test('a switch that has lost power gets its capacity, queues, BFD and flows back', async () => {
  const { experiment, finish, shell } = experimentWith({
    topology: 'ring-3',
    resilience: 'protection',
    links: { each: [{ link: ['S1', 'S2'], bandwidth: '5Mbit' }] },
    traffic: {},
    queuing: true,
    bfd: `${BFD_MS}ms`,
  });
  await experiment.bootstrap();
  await experiment.apply({ kind: 'switch-down', switch: 'S2' });
  await experiment.apply({ kind: 'switch-up', switch: 'S2' });
  expect(await shell('S2', 'tc class show dev eth1')).toMatch(/htb 1:20 .*rate 5Mbit/);
  expect(await shell('S2', 'tc class show dev eth2')).toMatch(/htb 1:20 .*rate 10Gbit/);
  await expect.poll(() => shell('S2', 'ovs-appctl bfd/show eth1'), { timeout: 10_000 }).toContain('Forwarding: true');
  // One packet can bring a session up, and that may have left before the queues were made. The next is up to 1 s away.
  const bfdPackets = async () => (await queuesOf(shell, 'S2', 'eth1'))['1:10'].packets;
  await expect.poll(bfdPackets, { timeout: 10_000 }).toBeGreaterThan(0);
  expect(await finish()).toMatchObject(PASSED);
});
