import { expect, test } from 'vitest';
import { provisionCommand } from '../schemes/hsw/commands.js';
import { experimentWith } from './experiment.js';

const RING = ['S1', 'S2', 'S3', 'S4'];
const SETTINGS = 'ovs-vsctl get bridge br0 rstp_enable other_config:disable-in-band fail_mode';
const TAKEN_OVER = 'false\n"true"\nsecure\n';

/** Large broadcasts from DHCP's client port, which every phase floods, so that even a brief loop would catch some. */
const BROADCASTER = `
  const socket = require('node:dgram').createSocket('udp4').bind(68, () => {
    socket.setBroadcast(true);
    setInterval(() => socket.send(Buffer.alloc(1400), 9, '10.10.255.255', () => {}), 4);
  });`;

const bytesReceived = (dump) => [...dump.matchAll(/rx pkts=\d+, bytes=(\d+)/g)].map(([, count]) => Number(count));

test('RSTP goes off after the timer and without a storm, and after a reboot without the timer', async () => {
  let broadcasting = false;
  const scenario = { topology: 'ring-4', scheme: 'hsw', options: { rstpTimer: '1s' } };
  const { experiment, finish, records, shell } = experimentWith(scenario, ({ detail = '' }) => {
    // Broadcasts that RSTP dropped while it was starting would leave room in the count for a loop's.
    if (broadcasting || !/^[1-4] of 4/.test(detail)) return;
    broadcasting = true;
    const [node] = experiment.lab.program('');
    void experiment.lab.spawn('C1', [node, '-e', BROADCASTER]);
  });
  await experiment.bootstrap();

  const received = [];
  for (const name of RING) {
    expect(await shell(name, SETTINGS)).toBe(TAKEN_OVER);
    received.push(...bytesReceived(await shell(name, 'ovs-ofctl dump-ports br0')));
  }
  // Without a loop, no port receives more than the controller has sent.
  const [sent] = bytesReceived(await shell('S1', 'ovs-ofctl dump-ports br0 3'));
  expect(sent).toBeGreaterThan(50 * 1400);
  expect(Math.max(...received)).toBeLessThanOrEqual(sent);
  await expect.poll(() => shell('S3', 'ovs-ofctl dump-flows br0 udp,tp_src=68')).toMatch(/n_packets=[1-9]/);

  // As a deposed leader's command would, if it came late.
  await shell('S3', provisionCommand([{ name: 'C1', ip: '10.10.0.1' }]));
  expect(await shell('S3', 'ovs-ofctl dump-flows br0')).not.toContain('NORMAL');

  await experiment.apply({ kind: 'switch-down', switch: 'S3' });
  await experiment.apply({ kind: 'switch-up', switch: 'S3' });
  expect(await shell('S3', SETTINGS)).toBe(TAKEN_OVER);

  const { status, reason } = await finish();
  expect(status, reason).toBe('passed');
  const times = (kind) => records().flatMap(({ event, name, at }) => ((name ?? event) === kind ? [at] : []));
  const lastAtBootstrap = (kind) => times(kind)[RING.length - 1];
  expect(times('rstp-off')).toHaveLength(RING.length + 1);
  expect(times('rstp-timer-expired').at(-1)).toBeLessThan(times('rstp-off')[0]);
  expect(times('rstp-off')[0]).toBeGreaterThan(lastAtBootstrap('in-band-off'));
  expect(times('rstp-off')[0] - lastAtBootstrap('leased')).toBeGreaterThan(1000);
});

test('a new leader brings an added switch to the same state', async () => {
  const { experiment, finish, records, shell } = experimentWith({
    topology: 'ring-4',
    scheme: 'hsw',
    options: { rstpTimer: '1s' },
    controllers: 3,
    events: [{ 'controller-down': 'leader' }, { 'add-switch': { name: 'S5', links: ['S2', 'S4'] } }],
  });
  await experiment.play();
  for (const name of [...RING, 'S5']) expect(await shell(name, SETTINGS)).toBe(TAKEN_OVER);
  expect(await shell('S5', 'ovs-ofctl dump-flows br0')).not.toContain('NORMAL');

  const { status, reason, events } = await finish();
  expect(status, reason).toBe('passed');
  const turnedOff = records().filter(({ name }) => name === 'rstp-off');
  expect(turnedOff.filter(({ controller }) => controller !== events[0].target)).toMatchObject([{ switch: 'S5' }]);
});
