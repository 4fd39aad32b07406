import { expect, test } from 'vitest';
import { scrapeTables } from '../orchestrator/testbed/flow-tables.js';
import { output, Port } from '../protocols/openflow/rule.js';
import { formatRule } from '../protocols/openflow/text.js';
import { hhc } from '../schemes/hhc/hhc.js';
import { labForFile, plainSwitch, spawnScript } from './plain-lab.js';

const lab = await labForFile();

test('the boot rules learn from ARP alone, so circling Raft frames cannot keep their own cycle alive', async () => {
  const node = { ...plainSwitch('S2', '02:00:00:00:00:02', []), boot: hhc.boot('02:00:00:00:00:02', {}) };
  const host = { kind: 'host', name: 'H1', mac: '02:00:00:01:00:01', address: '10.10.0.8/16' };
  await lab.add(
    [node, host],
    [
      [
        { node: 'H1', port: 0 },
        { node: 'S2', port: 1 },
      ],
    ],
  );
  const frames = { a1: 'tcp,tcp_dst=2550,nw_ttl=9', a2: 'tcp,tcp_src=2550,nw_ttl=9', a3: 'arp,arp_op=2' };
  for (const [source, frame] of Object.entries(frames)) {
    const flow = `in_port=1,dl_src=02:00:00:00:00:${source},${frame}`;
    expect((await lab.exec('S2', ['ovs-appctl', 'ofproto/trace', 'br0', flow, '--generate'])).stdout).toContain(
      'NORMAL',
    );
  }
  const { stdout } = await lab.exec('S2', ['ovs-appctl', 'fdb/show', 'br0']);
  expect(stdout.match(/(\w\w:){5}\w\w/g)).toEqual(['02:00:00:00:00:a3']);
});

test('a switch whose Requests go unanswered starts again with a Discover, and does not rest', async () => {
  const node = plainSwitch('S3', '02:00:00:00:00:03', [
    { priority: 1, cookie: 0, match: {}, actions: [output(Port.normal)] },
  ]);
  const host = { kind: 'host', name: 'H2', mac: '02:00:00:01:00:02', address: '10.10.0.9/16' };
  await lab.add(
    [{ ...node, boot: { ...node.boot, dhcp: 'address' } }, host],
    [
      [
        { node: 'H2', port: 0 },
        { node: 'S3', port: 1 },
      ],
    ],
  );
  // It offers but never acknowledges, and ends when the client has been silent for ten of its periods.
  const script = `import('${lab.program('protocols/dhcp.js')[1]}').then(({ decodeDhcp, encodeDhcp }) => {
    const heard = [];
    const end = () => process.stdout.write(heard.join(' '), () => process.exit());
    const silence = setTimeout(end, 10_000);
    const socket = require('node:dgram').createSocket('udp4', (bytes) => {
      const message = decodeDhcp(bytes);
      silence.refresh();
      if (message.type !== heard.at(-1) && heard.push(message.type) === 3) end();
      const offer = { ...message, type: 'offer', yourIp: '10.10.1.3', serverId: '10.10.0.9' };
      if (message.type === 'discover') socket.send(encodeDhcp(offer), 68, '10.10.255.255');
    });
    socket.bind(67, () => socket.setBroadcast(true));
  })`;
  const { stdout } = await spawnScript(lab, 'H2', script);
  expect((await stdout.toArray()).join('')).toBe('discover request discover');
});

test('the table check finds a missing, a changed and a stale entry', async () => {
  const rule = (inPort, port) => ({ priority: 7, cookie: 0xc5, match: { inPort }, actions: [output(port)] });
  const node = plainSwitch('S1', '02:00:00:00:00:01', []);
  await lab.add([node], []);
  const held = [rule(1, 2), rule(3, 4)].map((entry) => formatRule(entry));
  await lab.exec('S1', ['ovs-ofctl', '-O', 'OpenFlow13', 'add-flows', 'br0', '-'], held.join('\n'));
  const differences = async (rules, meters = []) =>
    (await scrapeTables(lab, 'S1', node.boot, { rules, groups: [], meters })).differences;

  expect(await differences(held)).toEqual([]);
  expect(await differences([held[0]])).toEqual([expect.stringMatching(/^should not hold.*in_port=3/)]);
  expect(await differences([...held, formatRule(rule(5, 6))])).toEqual([expect.stringMatching(/^lacks.*in_port=5/)]);
  expect(await differences([held[0], formatRule(rule(3, 9))])).toHaveLength(2);
  expect(await differences(held, ['meter=100'])).toEqual(['lacks meter=100']);
});

test("etcd refuses a deposed leader's writes, and its return", async () => {
  await lab.add([{ kind: 'controller', name: 'C1', mac: '02:c0:00:00:00:01', address: '10.10.0.1/16' }], []);
  const [, cluster] = lab.program('controller/cluster');
  const script = `(async () => {
    const { startEtcdMember } = await import('${cluster}/etcd-member.js');
    const { Store, readSnapshot } = await import('${cluster}/store.js');
    const config = { name: 'C1', replicas: [{ name: 'C1', ip: '127.0.0.1' }], electionTimeoutMs: 300 };
    const client = await startEtcdMember(config, '127.0.0.1', '/run/fencing').client;
    const claim = async (term) => Store.claim(client, await readSnapshot(client), { name: 'C' + term, term }, new AbortController().signal);
    const outcome = (promise) => promise.then(() => 'done', (error) => error.constructor.name);
    const old = await claim(2);
    await old.put('lease', 'a', 1);
    await (await claim(3)).put('lease', 'b', 2);
    console.log(JSON.stringify([await outcome(old.put('lease', 'b', 9)), await outcome(claim(2)), [...(await claim(4)).read('lease')]]));
    process.exit();
  })()`;
  const { stdout, stderr } = await spawnScript(lab, 'C1', script);
  stderr.resume();
  expect(JSON.parse((await stdout.toArray()).join(''))).toEqual([
    'Deposed',
    'Deposed',
    [
      ['a', 1],
      ['b', 2],
    ],
  ]);
});
