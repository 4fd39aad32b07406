import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { describe, expect, test } from 'vitest';
import { output, Port } from '../protocols/openflow/rule.js';
import { PcapStream } from '../protocols/pcap.js';
import { useDockerEngine } from './docker-engine.js';
import { cableBetween, endNode, labForTest, plainSwitch, shellIn } from './plain-lab.js';

const FORWARD = [{ priority: 1, cookie: 0, match: {}, actions: [output(Port.normal)] }];
const TRUNK = cableBetween('S1/2', 'S2/1');
const BITS_PER_SECOND = 1e6;

const gapsOf = (times) => times.slice(1).map((time, index) => time - times[index]);
const median = (values) => values.toSorted((one, other) => one - other)[values.length >> 1];

function expectBetween(what, value, least, most) {
  expect(value, what).toBeGreaterThanOrEqual(least);
  expect(value, what).toBeLessThanOrEqual(most);
}

/** The lab time of each line of a program's output that matches, as the orchestrator sees it arrive. */
function arrivals(lab, stream, pattern) {
  const times: number[] = [];
  createInterface({ input: stream }).on('line', (line) => pattern.test(line) && times.push(lab.now()));
  return times;
}

async function until(condition) {
  await expect.poll(condition, { timeout: 15_000, interval: 20 }).toBeTruthy();
}

/** A member that has lost its leader stands again after one to two election timeouts, in ticks of a tenth. */
async function raftElectionMs(lab) {
  const peers = 'a=http://127.0.0.1:2380,b=http://127.0.0.1:2381';
  const flags = '--name a --data-dir /run/etcd --heartbeat-interval 20 --election-timeout 200';
  const urls = `--initial-cluster ${peers} --initial-advertise-peer-urls http://127.0.0.1:2380`;
  const etcd = await lab.spawn('C1', `env ETCD_UNSUPPORTED_ARCH=${process.arch} etcd ${flags} ${urls}`.split(' '));
  const elections = arrivals(lab, etcd.stderr, /is starting a new election/);
  await until(() => elections.length > 5);
  await etcd.stop();
  return median(gapsOf(elections));
}

async function ruleTimeoutMs(lab) {
  const monitor = await lab.spawn('S2', ['sh', '-c', 'exec ovs-ofctl monitor br0 watch: 2>&1']);
  const changes = arrivals(lab, monitor.stdout, /NXST_FLOW_MONITOR reply \(xid=0x[1-9]|event=(ADDED|DELETED)/);
  await until(() => changes.length > 0);
  const before = changes.length;
  await shellIn(lab, 'S2', 'ovs-ofctl add-flow br0 priority=9,in_port=99,hard_timeout=1,actions=drop');
  await until(() => changes.length >= before + 2);
  await monitor.stop();
  return changes.at(-1) - changes.at(-2);
}

/** Sends 80 frames of 10,000 bits at once, and times their arrival. */
async function linkRate(lab) {
  const [node] = lab.program('');
  const receive = `let count = 0; require('dgram').createSocket('udp4', () => console.log(++count)).bind(9, () => console.log('bound'))`;
  const receiver = await lab.spawn('H2', [node, '-e', receive]);
  const frames = arrivals(lab, receiver.stdout, /./);
  await until(() => frames.length === 1);
  const send = `const socket = require('dgram').createSocket('udp4');
    let sent = 0;
    for (let left = 80; left--; ) socket.send(Buffer.alloc(1208), 9, '10.10.0.2', () => ++sent === 80 && socket.close())`;
  await lab.exec('C1', [node, '-e', send]);
  await until(() => frames.length === 81);
  await receiver.stop();
  return (70 * 10_000) / ((frames[80] - frames[10]) / 1000);
}

describe.each([
  ['netns', 4],
  ['docker', 3],
])('under %s at slowdown %d', (backend, slowdown) => {
  if (backend === 'docker') useDockerEngine();

  test('DHCP, BFD, a link, a rule, ARP, TCP and Raft each take their own time, by the lab’s clock', async () => {
    const { lab, folder } = await labForTest({ backend, slowdown, pcap: true });
    const switches = [1, 2].map((number) => plainSwitch(`S${number}`, `02:00:00:00:00:0${number}`, FORWARD));
    switches[0].boot.dhcp = 'address';
    await lab.add(
      [endNode('controller', 'C1', 1), ...switches, endNode('host', 'H2', 2)],
      [cableBetween('C1/0', 'S1/1'), TRUNK, cableBetween('S2/2', 'H2/0')],
      ({ node, port }) =>
        node === 'S1' && port === 2 ? { bitsPerSecond: BITS_PER_SECOND, bufferFrames: 100 } : undefined,
    );
    const [hostStart, labStart] = [performance.now(), lab.now()];
    const bfdDown: number[] = [];
    // Open vSwitch writes its log in the background, so a line may come long after its stamp.
    const loggedAt = (node, line) => lab.clock.fromNodeTimeOfDay(node, Date.parse(/\d{4}-\S+?Z/.exec(line)[0]));
    lab.observe({
      printed: (node, line) =>
        node === 'S1' && /state change: up->down/.test(line) && bfdDown.push(loggedAt(node, line)),
    });
    const bfd = 'bfd:enable=true bfd:min_tx=100 bfd:min_rx=100';
    await Promise.all(TRUNK.map(({ node, port }) => shellIn(lab, node, `ovs-vsctl set interface eth${port} ${bfd}`)));

    const [electionMs, timeoutMs, bitsPerSecond] = await Promise.all([
      raftElectionMs(lab),
      ruleTimeoutMs(lab),
      linkRate(lab),
    ]);
    expectBetween('an election', electionMs, 190, 410);
    // Open vSwitch looks for expired rules once a second.
    expectBetween("a rule's timeout", timeoutMs, 950, 2100);
    expectBetween("the link's rate", bitsPerSecond, 0.9 * BITS_PER_SECOND, 1.1 * BITS_PER_SECOND);

    const server = await lab.spawn('H2', ['busybox', 'nc', '-l', '-p', '7', '-e', 'cat']);
    await until(() => shellIn(lab, 'H2', 'ss -Htln'));
    const client = await lab.spawn('C1', ['busybox', 'nc', '10.10.0.2', '7']);
    const echoes = arrivals(lab, client.stdout, /./);
    client.stdin.write('first\n');
    await until(() => echoes.length === 1);
    await until(async () => /Remote Minimum TX Interval: 100ms/.test(await shellIn(lab, 'S1', 'ovs-appctl bfd/show')));
    // BFD starts at one packet a second, and looks at its timers only when the last of those is due.
    const agreedAt = lab.now();
    await until(() => lab.now() > agreedAt + 1100);
    await lab.setCable(TRUNK, 'silent');
    const silencedAt = lab.now();
    client.stdin.write('never answered\n');
    await lab.exec('H2', ['busybox', 'ping', '-c1', '-W2', '10.10.0.77']);
    // Three intervals after the last packet, which came up to one before the silence.
    expectBetween("BFD's detection", bfdDown.at(-1) - silencedAt, 150, 400);
    expectBetween(
      'the factor',
      (performance.now() - hostStart) / (lab.now() - labStart),
      0.99 * slowdown,
      1.01 * slowdown,
    );
    await Promise.all([server.stop(), client.stop()]);
    await lab.destroy();

    const gapsIn = (node, isWanted) => {
      const frames = new PcapStream().push(readFileSync(join(folder, 'pcap', `${node}.pcap`)));
      return gapsOf(frames.filter(({ frame }) => isWanted(frame)).map(({ atMs }) => atMs));
    };
    const discovers = gapsIn('C1', (frame) => frame.includes('udhcp'));
    expectBetween("DHCP's period", median(discovers), 900, 1150);
    const requests = gapsIn('H2', (frame) => frame.length <= 60 && frame.includes(Buffer.of(10, 10, 0, 77)));
    // The kernel rounds a long timer up, by an eighth at most.
    expectBetween("ARP's retry", requests[0], 990, 1150);
    const repeats = gapsIn('C1', (frame) => frame.includes('never answered'));
    expectBetween("TCP's retransmission", Math.min(...repeats), 195, 300);
  });
});

test('each node has a phase of its own, drawn from the seed, which stamps leave out', async () => {
  const phasesWith = async (seed) => {
    const { lab } = await labForTest({ slowdown: 50, seed });
    const names = ['H1', 'H2', 'H3'];
    await lab.add(
      names.map((name, index) => endNode('host', name, index + 1)),
      [],
    );
    const read = async (name) => {
      const before = lab.now();
      const timeOfDayMs = Number(await shellIn(lab, name, 'date +%s%6N')) / 1000;
      expectBetween('a stamp', lab.clock.fromNodeTimeOfDay(name, timeOfDayMs), before - 0.1, lab.now() + 0.1);
      return timeOfDayMs - lab.clock.fromNodeTimeOfDay(name, timeOfDayMs);
    };
    return gapsOf(await Promise.all(names.map(read))).map(Math.round);
  };
  const phases = await phasesWith(1);
  expect(Math.min(...phases.map(Math.abs))).toBeGreaterThan(10);
  expect(await phasesWith(1)).toEqual(phases);
  expect(await phasesWith(2)).not.toEqual(phases);
});

test('on a kernel without the sysctl, routes carry the least retransmission time, later ones too', async () => {
  const { lab } = await labForTest();
  await lab.add([endNode('host', 'H1', 1), endNode('host', 'H2', 2)], [cableBetween('H1/0', 'H2/0')]);
  await lab.shell('H1', ['slow-tcp 1600']);
  await expect.poll(() => shellIn(lab, 'H1', 'ip route')).toMatch(/^10\.10\.0\.0.* rto_min lock 1\.6s$/);
  await shellIn(lab, 'H1', 'ip address add 10.11.0.1/16 dev eth0');
  await expect.poll(() => shellIn(lab, 'H1', 'ip route show 10.11.0.0/16')).toMatch(/rto_min lock 1\.6s$/);
});

test('a lab comes down, at any factor, with a process in it that ignores being asked', async () => {
  const { lab } = await labForTest({ slowdown: 100 });
  await lab.add([endNode('host', 'H1', 1)], []);
  const stubborn = await lab.spawn('H1', ['sh', '-c', 'trap "" TERM; echo deaf; sleep 1000']);
  await new Promise((resolve) => stubborn.stdout.once('data', resolve));
  await stubborn.stop();
  expect(await stubborn.exited).toBe(137);
});
