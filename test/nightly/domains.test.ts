import { createPrivateKey } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { newKeyPair } from '../../orchestrator/workloads/domains/briefing.js';
import { decodeEthernet } from '../../protocols/ethernet.js';
import { PcapStream } from '../../protocols/pcap.js';
import {
  decodeChannelMessage,
  encodeChannelMessage,
  encodeSignal,
  SIGNATURE_BYTES,
} from '../../protocols/peering-frames.js';
import { domainAt } from '../../protocols/peering-ids.js';
import { ibctl } from '../ibctl.js';

const cwd = mkdtempSync(join(tmpdir(), 'ibctl-domains-'));
const env = { IBCTL_RUNTIME_DIR: join(cwd, 'run') };
afterAll(() => rmSync(cwd, { recursive: true }));

async function succeeds(...args) {
  const { exitCode, stdout, stderr } = await ibctl(args, { cwd, env });
  expect(exitCode, stderr).toBe(0);
  return stdout;
}

describe('in a line of domains A, B and C, and X that nobody trusts', () => {
  const [A, B, C, X] = [0, 1, 2, 3];
  const scenario = {
    topology: 'line-4',
    slowdown: 1,
    domains: {
      A: { switches: ['S1'] },
      B: { switches: ['S2'] },
      C: { switches: ['S3'] },
      X: { switches: ['S4'], trusted: false },
    },
    // No keepalive may go missing on a busy host, since these tests are about nothing changing.
    peering: { hosts: ['S1', 'S2'], keepalive: '2s' },
  };
  /** Interfaces of the lab to send from: the hosts in A and B, and B's end of its link to A. */
  const [hostInA, hostInB, borderToA] = [
    ['H1', 'eth0'],
    ['H2', 'eth0'],
    ['S2', 'eth1'],
  ];
  const [BORDER_PORT, HOST_PORT] = [1, 3];
  const directory = join(cwd, 'line');
  const eventually = (read) => expect.poll(read, { timeout: 20_000 });

  beforeAll(async () => {
    writeFileSync(join(cwd, 'line.yaml'), JSON.stringify(scenario));
    await succeeds('lab', 'up', 'line.yaml', '--pcap', '--out', directory);
  });
  afterAll(() => succeeds('lab', 'down'));

  /** Node has no packet sockets, and every Debian has this much Perl. 17 is AF_PACKET, and 3 is SOCK_RAW. */
  const SEND = `socket(S, 17, 3, 0) or die $!; my $to = pack("S n i x12", 17, 0, shift);
    send(S, pack("H*", $_), 0, $to) or die $! for @ARGV`;
  function send([node, device], ...frames) {
    const script = `script=$1; shift; exec perl -e "$script" "$(ip -o link show ${device} | cut -d: -f1)" "$@"`;
    return succeeds(
      'lab',
      'exec',
      node,
      '--',
      'sh',
      '-c',
      script,
      'sh',
      SEND,
      ...frames.map((frame) => frame.toString('hex')),
    );
  }

  /** All that has crossed the link between A and B. */
  function captured() {
    const file = readdirSync(join(directory, 'pcap')).find((name) => /S1.*S2/.test(name));
    return new PcapStream().push(readFileSync(join(directory, 'pcap', file))).map(({ frame }) => frame);
  }

  const signalsOfB = () =>
    captured().filter((frame) => decodeEthernet(frame).vlan === 1001 && domainAt(decodeEthernet(frame).source) === B);

  const logOf = (controller, ...events) =>
    readFileSync(join(directory, 'events.jsonl'), 'utf8')
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line))
      .filter((record) => record.controller === controller && events.includes(record.event));

  const flowsOf = (node, ...args) =>
    succeeds('lab', 'exec', node, '--', 'ovs-ofctl', '-O', 'OpenFlow13', 'dump-flows', 'br0', ...args);
  const routeFromAToC = () => logOf('C1', 'peer-route').findLast(({ peer }) => peer === 'C').route;
  const stateOfA = async () => [
    await flowsOf('S1', '--no-stats', '--sort'),
    logOf('C1', 'peer-route', 'border-up', 'border-down', 'rules-installed'),
  ];

  /** Sends the frames, and waits until A has refused them at that port. */
  async function expectRefusal(from, port, reason, ...frames) {
    const earlier = logOf('C1', 'peering-refused').length;
    await send(from, ...frames);
    await eventually(() => logOf('C1', 'peering-refused').slice(earlier)).toMatchObject([
      { reason, port: { switch: 'S1', port } },
    ]);
  }

  test('a frame on VLAN 1002 from a host reaches no application, and the same over the border does', async () => {
    // A's heartbeat answers with the stamp that it was sent, and real stamps are positive.
    const beat = (stamp) => encodeChannelMessage({ from: C, to: A, topic: 'heartbeat', body: { sentAt: stamp } });
    const answered = () =>
      captured()
        .map(decodeChannelMessage)
        .flatMap((message) =>
          message?.topic === 'heartbeat-answer' && message.body.sentAt < 0 ? message.body.sentAt : [],
        );
    const dropped = async (node) => Number(/n_packets=(\d+),.*,dl_vlan=1002 actions=drop/.exec(await flowsOf(node))[1]);
    const [before, droppedInA, droppedInB] = await Promise.all([stateOfA(), dropped('S1'), dropped('S2')]);
    await send(hostInA, beat(-1));
    await send(hostInB, beat(-2));
    await send(borderToA, beat(-3));
    await eventually(() => dropped('S1')).toBeGreaterThan(droppedInA);
    await eventually(() => dropped('S2')).toBeGreaterThan(droppedInB);
    await eventually(answered).toEqual([-3]);
    expect(await stateOfA()).toEqual(before);
  });

  test('a domain whose key is not trusted is refused, while its neighbour peers with the others', () => {
    expect(logOf('C3', 'peering-refused')).toContainEqual(expect.objectContaining({ reason: 'untrusted' }));
    expect(logOf('C3', 'border-up').map(({ peer }) => peer)).toEqual(['B']);
    expect(logOf('C4', 'peer-route')).toEqual([]);
    expect(routeFromAToC()).toMatchObject({ via: ['B'] });
  });

  test('an unsigned, untrusted or replayed discovery brings no withdrawn route back, and the honest one does', async () => {
    const recording = signalsOfB();
    await succeeds('lab', 'inject', 'link-down', 'S2', 'S3');
    expect(routeFromAToC()).toBeNull();
    const before = await stateOfA();

    // But for its signature, this would count: it has the link's nonces, and a sequence number that A has yet to see.
    const contentOf = (frame) => JSON.parse(decodeEthernet(frame).payload.subarray(2, -SIGNATURE_BYTES));
    const original = recording.map(contentOf).find(({ signal }) => signal.kind === 'discovery' && signal.origin === C);
    const sequence = contentOf(signalsOfB().at(-1)).sequence + 1;
    const strangeKey = createPrivateKey(newKeyPair().privateKey);
    const forged = (sender) => encodeSignal({ ...original, sender, sequence }, strangeKey);

    for (const [from, port] of [
      [borderToA, BORDER_PORT],
      [hostInA, HOST_PORT],
    ]) {
      await expectRefusal(from, port, 'bad signature', forged(B).subarray(0, -SIGNATURE_BYTES));
      await expectRefusal(from, port, 'replayed', ...recording);
      await expectRefusal(from, port, 'untrusted', forged(X));
      await expectRefusal(from, port, 'bad signature', forged(B));
    }
    expect(await stateOfA()).toEqual(before);

    await succeeds('lab', 'inject', 'link-up', 'S2', 'S3');
    expect(routeFromAToC()).toMatchObject({ via: ['B'], at: { switch: 'S1', port: BORDER_PORT } });
    expect(await flowsOf('S1', '--no-stats', '--sort')).not.toBe(before[0]);
  });
});
