import { describe, expect, test } from 'vitest';
import { output, Port } from '../protocols/openflow/rule.js';
import { useDockerEngine } from './docker-engine.js';
import { cableBetween, endNode, labForTest, plainSwitch, shellIn } from './plain-lab.js';

const FORWARD = [{ priority: 1, cookie: 0, match: {}, actions: [output(Port.normal)] }];
const TRUNK = cableBetween('S1/2', 'S2/1');
const PERFECT = { delayMs: 0, jitterMs: 0, loss: 0 };

/** Prints the one-way time of each numbered datagram that arrives, until its input ends. */
const RECEIVER = `import(process.argv[1]).then(({ monotonicMs }) => {
  const socket = require('dgram').createSocket({ type: 'udp4', recvBufferSize: 1e6 }, (data) => {
    console.log(JSON.stringify({ number: data.readUInt32BE(8), ms: monotonicMs() - data.readDoubleBE(0) }));
  });
  socket.bind(9, () => console.log('null'));
})`;

/** For each line "COUNT GAP_MS BYTES" sends that many, and then answers. */
const SENDER = `import(process.argv[1]).then(async ({ monotonicMs }) => {
  const socket = require('dgram').createSocket('udp4');
  for await (const line of require('readline').createInterface({ input: process.stdin })) {
    const [count, gapMs, bytes] = line.split(' ').map(Number);
    for (let number = 0; number < count; number++) {
      const data = Buffer.alloc(bytes);
      data.writeUInt32BE(number, 8);
      data.writeDoubleBE(monotonicMs());
      await new Promise((resolve) => socket.send(data, 9, process.argv[2], resolve));
      if (gapMs >= 1 || number % Math.round(1 / gapMs) === 0) await require('timers/promises').setTimeout(gapMs);
    }
    setTimeout(console.log, 60, 'sent');
  }
})`;

/** Returns what sends datagrams from one host to the other, and resolves with those that arrived. */
async function streamBetween(lab, from, to, address) {
  const [node, log] = lab.program('protocols/controller-log.js');
  const [receiver, sender] = await Promise.all([
    lab.spawn(to, [node, '-e', RECEIVER, log]),
    lab.spawn(from, [node, '-e', SENDER, log, address]),
  ]);
  const next = (stream) => new Promise((resolve) => stream.once('data', resolve));
  await next(receiver.stdout);
  let output = '';
  receiver.stdout.on('data', (chunk) => {
    output += chunk;
  });
  return async (count, gapMs = 2, bytes = 12) => {
    output = '';
    sender.stdin.write(`${count} ${gapMs} ${bytes}\n`);
    await next(sender.stdout);
    return output
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  };
}

const quantile = (arrived, share) =>
  arrived.map(({ ms }) => ms).sort((one, other) => one - other)[Math.floor(share * arrived.length)];

describe.each([
  ['netns', 1],
  ['netns', 3],
  ['docker', 1],
  ['docker', 2],
])('under %s at slowdown %d', (backend, slowdown) => {
  if (backend === 'docker') useDockerEngine();

  test('a link has its delay, jitter, loss and bandwidth, through silence and power loss', async () => {
    const { lab } = await labForTest({ backend, slowdown, seed: 7 });
    const switches = [1, 2].map((number) => plainSwitch(`S${number}`, `02:00:00:00:00:0${number}`, FORWARD));
    const hosts = [1, 2].map((number) => endNode('host', `H${number}`, number));
    await lab.add(
      [...hosts, ...switches],
      [cableBetween('H1/0', 'S1/1'), TRUNK, cableBetween('S2/2', 'H2/0')],
      undefined,
      () => PERFECT,
    );
    for (const [near, far] of [hosts, hosts.toReversed()]) {
      await shellIn(lab, near.name, `ip neighbour replace ${far.address.split('/')[0]} lladdr ${far.mac} dev eth0`);
    }
    const [there, back] = await Promise.all([
      streamBetween(lab, 'H1', 'H2', '10.10.0.2'),
      streamBetween(lab, 'H2', 'H1', '10.10.0.1'),
    ]);
    expect(await shellIn(lab, 'S1', 'tc filter show dev eth2 egress; ls /sys/class/net')).not.toMatch(/wire|filter/);

    // The host only ever adds time, so the fastest frame is the measure. A perfect link shows what the switches and
    // hosts take. The wire wakes fewer processes than they do, and on a slow host it may take as long.
    const fastestMs = async (send) => quantile(await send(60), 0);
    const plainMs = await fastestMs(there);
    const expectDelay = async (send, delayMs) => {
      const tookMs = await fastestMs(send);
      expect(tookMs).toBeGreaterThanOrEqual(delayMs);
      expect(tookMs - plainMs - delayMs).toBeLessThanOrEqual(Math.max(0.2, 0.1 * delayMs, plainMs));
    };
    for (const delayMs of [1, 20]) {
      await lab.setImpairment(TRUNK, { ...PERFECT, delayMs });
      for (const send of [there, back]) await expectDelay(send, delayMs);
    }

    await lab.setImpairment(TRUNK, { ...PERFECT, delayMs: 10, jitterMs: 8 });
    const jittered = await there(100);
    expect(jittered.map(({ number }) => number)).toEqual([...Array(100).keys()]);
    expect(quantile(jittered, 0.9) - quantile(jittered, 0.1)).toBeGreaterThan(3);

    // Four standard deviations of the binomial distribution.
    await lab.setImpairment(TRUNK, { ...PERFECT, loss: 0.3 });
    expect(Math.abs((await there(1000, 0.5)).length - 700)).toBeLessThan(4 * Math.sqrt(1000 * 0.3 * 0.7));

    // The last of 20 frames of 10,000 bits waits for the others, of which a full bucket lets the first through.
    await lab.setImpairment(TRUNK, { ...PERFECT, delayMs: 5 });
    await lab.setCapacity(TRUNK, { bitsPerSecond: 5e6, bufferFrames: 40 });
    const queued = await there(20, 0.001, 1208);
    expect(queued).toHaveLength(20);
    expect(queued.at(-1).ms).toBeGreaterThan(25);
    await lab.setCapacity(TRUNK, undefined);

    await lab.setCable(TRUNK.toReversed(), 'one-way');
    expect([(await there(5)).length, (await back(5)).length]).toEqual([5, 0]);
    await lab.powerOff('S2');
    await lab.powerOn('S2');
    await expect.poll(async () => (await there(1)).length, { timeout: 20_000 }).toBe(1);
    expect(await back(5)).toEqual([]);
    await lab.setCable(TRUNK, 'up');
    await expectDelay(back, 5);
    expect(await Promise.race([lab.broken, 'intact'])).toBe('intact');
  });
});
