import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { experimentWith } from './experiment.js';
import { forgedFrames, STRANGER_MAC } from './forged-frames.js';
import { plainSwitch } from './plain-lab.js';
import { PASSED } from './scenario-run.js';

test('no forged frame on a free port costs a switch its sessions', async () => {
  const { experiment, finish, records, shell } = experimentWith({
    scheme: 'wave',
    topology: 'ring-3',
    controllers: ['S1', 'S2', 'S3'],
    timers: { round: '200ms', sessionTimeout: '1s' },
  });
  await experiment.bootstrap();
  // A bridge without rules is a host that can send any frame.
  const cable = [
    { node: 'X', port: 1 },
    { node: 'S2', port: 9 },
  ];
  await experiment.lab.add([plainSwitch('X', STRANGER_MAC, [])], [cable]);
  const flows = () => shell('S2', 'ovs-ofctl -O OpenFlow13 dump-flows br0');
  await expect.poll(flows).toMatch(/in_port=9 actions=goto_table:1\n/);

  const [ip] = /10\.10\.1\.\d+/.exec(await shell('S2', 'ip -4 address show br0'));
  const frames = forgedFrames(ip).map((frame) => frame.toString('hex'));
  for (let round = 0; round < 4; round++) {
    await shell('X', `for frame in ${frames.join(' ')}; do ovs-ofctl packet-out br0 LOCAL output:1 $frame; done`);
    await sleep(400);
  }
  expect(Number(/n_packets=(\d+).*in_port=9 actions=goto_table:1\n/.exec(await flows())[1])).toBeGreaterThan(
    frames.length,
  );
  for (const node of ['S2', 'C1', 'C2', 'C3']) expect(await shell(node, 'ip neighbour')).not.toContain(STRANGER_MAC);
  expect(await finish()).toMatchObject(PASSED);
  const harm = ['session-down', 'link-lost', 'switch-lost'];
  expect(records().filter(({ event, port }) => harm.includes(event) || (event === 'attached' && port === 9))).toEqual(
    [],
  );
});
