import { expect, test } from 'vitest';
import { experimentWith } from './experiment.js';

test('a ring comes up level by level through the relay, keeps its sessions when a link fails, and takes a lost switch in again', async () => {
  const { experiment, finish, records, shell } = experimentWith({ topology: 'ring-4', scheme: 'dhcp43' });
  await experiment.bootstrap();
  expect(await shell('S3', 'ovs-vsctl get-controller br0')).toBe('tcp:10.10.0.1:6633\n');
  expect(await shell('S3', 'busybox netstat -ltn')).not.toMatch(/:22\s/);
  const fromController = /n_packets=[1-9].*,in_port=3 actions=CONTROLLER/;
  await expect.poll(() => shell('S1', 'ovs-ofctl --no-names dump-flows br0')).toMatch(fromController);

  await experiment.apply({ kind: 'link-down', link: ['S1', 'S2'] });
  await experiment.apply({ kind: 'link-up', link: ['S1', 'S2'] });
  await experiment.apply({ kind: 'switch-down', switch: 'S3' });
  await experiment.apply({ kind: 'switch-up', switch: 'S3' });
  const { status, reason, switches, network, events } = await finish();
  expect(status, reason).toBe('passed');
  expect(events[0].sessionsDropped).toBe(0);
  const [s1, s2, s3, s4] = switches;
  expect(s1.sessionMs).toBeLessThan(Math.min(s2.observedMs, s4.observedMs));
  expect(Math.min(s2.sessionMs, s4.sessionMs)).toBeLessThan(s3.observedMs);
  expect(network.routes.map(({ paths }) => paths.map(({ length }) => length))).toEqual([[0], [1], [2], [1]]);
  expect(records().filter(({ event, switch: name }) => event === 'session-up' && name === 'S3')).toHaveLength(2);
});

test('the ping check waits a second, and passes over an address that answers', async () => {
  const { experiment, finish, shell } = experimentWith({
    topology: 'line-2',
    scheme: 'dhcp43',
    options: { pingCheck: true },
  });
  await experiment.bootstrap();
  await shell('S2', 'ip address add 10.10.1.3/16 dev br0');
  await experiment.apply({ kind: 'add-switch', switches: [{ name: 'S3', links: ['S1'] }] });
  const { status, reason, switches, notes } = await finish();
  expect(status, reason).toBe('passed');
  expect(switches.map(({ ip }) => ip)).toEqual(['10.10.1.1', '10.10.1.2', '10.10.1.4']);
  for (const { observedMs, leasedMs } of switches) expect(leasedMs - observedMs).toBeGreaterThan(1000);
  expect(notes.join()).toContain('10.10.1.3 answers a ping');
});
