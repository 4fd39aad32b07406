import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { execa } from 'execa';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createLab } from '../orchestrator/lab/create-lab.js';
import type { Lab } from '../orchestrator/lab/lab.js';
import { output, Port } from '../protocols/openflow/rule.js';
import { useDockerEngine } from './docker-engine.js';
import { cableBetween as cable, endNode, shellIn } from './plain-lab.js';

const PATIENCE = { timeout: 30_000, interval: 100 };

const FORWARDING = {
  failMode: 'secure',
  rstp: false,
  inBandRules: false,
  meters: [{ id: 1, packetsPerSecond: 10_000, burst: 1000 }],
  rules: [{ priority: 7, cookie: 0, match: {}, meter: 1, actions: [output(Port.normal)] }],
  ssh: false,
  dhcp: 'agent',
  tls: false,
};

const switchNode = (number, boot = {}) => ({
  kind: 'switch',
  name: `S${number}`,
  mac: `02:00:00:00:00:0${number}`,
  boot: { ...FORWARDING, ...boot },
  dhcpDelayMs: 0,
});

const TRUNK = cable('S1/2', 'S2/1');

const DHCP_SERVER = (controllers) => `interface eth0
start 10.10.1.1
end 10.10.1.9
lease_file /run/leases
pidfile /run/udhcpd.pid
option subnet 255.255.0.0
option 0x2b ${Buffer.from(controllers).toString('hex')}
static_lease 02:00:00:00:00:01 10.10.1.1
static_lease 02:00:00:00:00:02 10.10.1.2
`;

const SSH_CLIENT = `
const [program, keys, command] = process.argv.slice(1);
const { privateKey, switchHostKey } = JSON.parse(keys);
const client = new (require('node:module').createRequire(program)('ssh2').Client)();
const hostVerifier = (key) => key.toString('base64') === switchHostKey;
client.on('ready', () => client.exec(command, (_, run) => run.on('close', () => client.end()).pipe(process.stdout)));
client.connect({ host: '10.10.1.1', username: 'root', privateKey, hostVerifier });`;

/** Prints the name of the first switch that says hello over TLS, or `refused` for the first that will not. */
const TLS_SERVER = `
const { ca, certificate, key } = JSON.parse(process.argv[1]);
const end = (verdict) => process.stdout.write(verdict, () => process.exit());
require('node:tls')
  .createServer({ ca, cert: certificate, key, requestCert: true })
  .on('secureConnection', (socket) => socket.once('data', () => end(socket.getPeerCertificate().subject.CN)))
  .on('tlsClientError', () => end('refused'))
  .listen(6633);`;

const HELLO_SERVER = `
const { ca, certificate, key } = JSON.parse(process.argv[1]);
require('node:tls')
  .createServer({ ca, cert: certificate, key }, (socket) => socket.resume().write(Buffer.from('0400000800000000', 'hex')))
  .listen(6633);`;

// One lab, C1 - S1 - S2 - H1, goes through these tests in order.
describe.each(['netns', 'docker'])('the %s backend', (backend) => {
  if (backend === 'docker') useDockerEngine();
  const folder = mkdtempSync(join(tmpdir(), 'ibctl-contract-'));
  const newLab = (name) =>
    createLab({ backend, logDirectory: join(folder, name, 'logs'), pcapDirectory: join(folder, name, 'pcap') });
  let lab: Lab;

  const sh = (node, script, input?) => shellIn(lab, node, script, input);
  const node = (name, script, ...args) => lab.exec(name, [lab.program('')[0], '--eval', script, ...args]);
  const reaches = async (address = '10.10.0.2', size = 56) =>
    (await lab.exec('C1', ['busybox', 'ping', '-c1', '-W1', `-s${size}`, address])).exitCode === 0;
  const carrier = async (name, port) => /LOWER_UP/.test(await sh(name, `ip -o link show dev eth${port}`));

  beforeAll(async () => {
    lab = await newLab('main');
    await lab.add(
      [
        endNode('controller', 'C1', 1),
        switchNode(1, { ssh: true, dhcp: 'address' }),
        switchNode(2, { tls: true, dhcp: 'option-43' }),
        endNode('host', 'H1', 2),
      ],
      [cable('C1/0', 'S1/1'), TRUNK, cable('S2/7', 'H1/0')],
    );
  });
  afterAll(async () => {
    await lab?.destroy();
    rmSync(folder, { recursive: true });
  });

  test("a switch does not see the host's timers, which its SSH server would read at each connection", async () => {
    expect(await sh('S1', 'cat /proc/timer_list && echo end')).toBe('end');
  });

  test('a switch boots with its identity, ports and rules, and without an address', async () => {
    const description = await sh('S2', 'ovs-ofctl -O OpenFlow13 show br0');
    expect(description).toContain('dpid:0000020000000002');
    expect(description.match(/\d+\(eth\d+\)/g)).toEqual(['1(eth1)', '7(eth7)']);
    expect(await sh('S2', 'ovs-ofctl dump-flows br0')).toContain('priority=7 actions=NORMAL');
    expect(await sh('S2', 'ovs-ofctl -O OpenFlow13 dump-meters br0')).toContain('rate=10000');
    expect(await sh('S2', 'ip -o address show scope global; ip -6 address')).toBe('');
    expect(await lab.versions()).toMatchObject({
      openvswitch: expect.stringMatching(/^\d\.\d/),
      etcd: expect.stringMatching(/^3\.\d/),
    });
  });

  test('an end node has its one cable and no way out', async () => {
    expect(await sh('C1', 'ip route')).toMatch(/^10\.10\.0\.0\/16 dev eth0 [^\n]*$/);
    expect(await sh('C1', 'busybox ping -c1 10.10.0.2')).toContain('ttl=255');
  });

  test('commands get their input and arguments untouched, and return their output and exit code', async () => {
    const odd = `it's "$HOME" \\ *`;
    const result = await lab.exec('S1', ['sh', '-c', 'cat; printf %s "$0" >&2; exit 7', odd], 'é'.repeat(200_000));
    expect(result).toEqual({ exitCode: 7, stdout: 'é'.repeat(200_000), stderr: odd });
    expect((await lab.exec('S1', ['no-such-program'])).exitCode).toBe(127);
  });

  test('stopping a process ends its children too', async () => {
    const process = await lab.spawn('H1', ['sh', '-c', 'sleep 4321 & echo started; wait']);
    await once(createInterface({ input: process.stdout }), 'line');
    await process.stop();
    expect(await process.exited).toBe(143);
    await expect.poll(() => sh('H1', 'busybox ps'), PATIENCE).not.toContain('sleep 4321');
  });

  test.each(['S1', 'C1', 'H1'])("ibctl's programs run in %s, on the lab's clock", async (name) => {
    const before = lab.now();
    const script = 'import(process.argv[1]).then((log) => console.log(log.monotonicMs()))';
    const at = Number((await node(name, script, lab.program('protocols/controller-log.js')[1])).stdout);
    expect(at).toBeGreaterThan(before);
    expect(at).toBeLessThan(lab.now());
  });

  test('switches take their addresses, and one its controllers, from DHCP, and keep their rules', async () => {
    await sh('H1', 'cat >/run/udhcpd.conf && : >/run/leases', DHCP_SERVER('ssl:10.10.0.1:6633,ssl:10.10.0.2:6633'));
    const server = await lab.spawn('H1', ['busybox', 'udhcpd', '-f', '-a', '1', '/run/udhcpd.conf']);
    onTestFinished(() => server.stop());
    await expect
      .poll(() => sh('S2', 'ovs-vsctl get-controller br0'), PATIENCE)
      .toBe('ssl:10.10.0.1:6633\nssl:10.10.0.2:6633');
    await expect.poll(() => sh('S1', 'ip -o address show br0'), PATIENCE).toContain('10.10.1.1/16');
    expect(await sh('S1', 'ovs-vsctl get-controller br0')).not.toContain('10.10.');
    expect(await reaches()).toBe(true);
  });

  test.each([
    'tcp:10.10.0.9:6633',
    'ssl:10.10.0.256:6633',
    'ssl:10.10.0.9:0',
    'ssl:10.10.0.9',
    'ssl:10.10.0.9.1:6633',
    'ssl:10.10.0.9:6633,pssl:1',
    'ssl:10.10.0.9:6633 -- del-br br0',
  ])('a TLS switch ignores the controller list %s', async (list) => {
    const lease = `ip=10.10.1.2 mask=16 opt43=${Buffer.from(list).toString('hex')}`;
    expect(await sh('S2', `${lease} apply-lease renew 2>&1`)).toMatch(/^(set-controllers|option 43)/);
    expect(await sh('S2', 'ovs-vsctl get-controller br0')).toBe('ssl:10.10.0.1:6633\nssl:10.10.0.2:6633');
  });

  test("SSH accepts the lab's key, and finds the switch's tools", async () => {
    const { ssh } = await lab.controllerKeys();
    const command = 'ovs-vsctl list-br && tc qdisc show dev eth1';
    const { stdout, stderr } = await node('C1', SSH_CLIENT, lab.program('index.js')[1], JSON.stringify(ssh), command);
    expect(stdout + stderr).toMatch(/^br0\nqdisc /);
  });

  test('set-keepalive gives its interval to each session once it is open', async () => {
    const keepalive = () => sh('S2', 'ovs-vsctl --bare --columns=inactivity_probe list controller');
    await lab.shell('S2', ['set-keepalive 32']);
    expect(await keepalive()).toBe('');
    const { tls } = await lab.controllerKeys();
    for (const name of ['C1', 'H1']) {
      const server = await lab.spawn(name, [lab.program('')[0], '-e', HELLO_SERVER, JSON.stringify(tls)]);
      onTestFinished(() => server.stop());
    }
    await expect.poll(keepalive, { timeout: 30_000 }).toMatch(/^32000\s+32000$/);
  });

  test("a TLS switch talks to a controller's certificate, and not to a switch's", async () => {
    const { tls } = await lab.controllerKeys();
    expect((await node('C1', TLS_SERVER, JSON.stringify(tls))).stdout).toBe('S2');
    const [certificate, key] = await Promise.all(['crt', 'key'].map((end) => sh('S2', `cat /run/ibctl/switch.${end}`)));
    expect((await node('C1', TLS_SERVER, JSON.stringify({ ...tls, certificate, key }))).stdout).toBe('refused');
  });

  test.each([
    ['down', false],
    ['silent', true],
  ])('a cable that is %s carries nothing either way, until it is up again', async (state, hasCarrier) => {
    const received = () => Promise.all(TRUNK.map((end) => sh(end.node, `grep eth${end.port}: /proc/net/dev`)));
    const counts = async () => (await received()).map((line) => line.split(/\s+/)[2]);
    await lab.setCable(TRUNK, state);
    expect([await carrier('S1', 2), await carrier('S2', 1)]).toEqual([hasCarrier, hasCarrier]);
    const before = await counts();
    const [reached] = await Promise.all([reaches(), lab.exec('H1', ['busybox', 'ping', '-c1', '-W1', '10.10.0.1'])]);
    expect(reached).toBe(false);
    expect(await counts()).toEqual(before);
    await lab.setCable(TRUNK, 'up');
    await expect.poll(reaches, PATIENCE).toBe(true);
  });

  test('a switch without power loses its processes and state, and its cables keep theirs', async () => {
    await sh('S1', 'ovs-ofctl add-flow br0 priority=1,actions=drop');
    await lab.setCable(TRUNK, 'silent');
    const process = await lab.spawn('S1', ['sh', '-c', 'echo started; exec sleep 600']);
    await once(process.stdout, 'data');
    await lab.powerOff('S1');
    expect(await process.exited).toBe(137);
    expect([await carrier('C1', 0), await carrier('S2', 1)]).toEqual([false, false]);
    await expect(lab.exec('S1', ['true'])).rejects.toThrow('S1 has no power');

    await lab.powerOn('S1');
    expect(await sh('S1', 'ovs-ofctl dump-flows br0; ip -o address show br0')).not.toMatch(/drop|inet/);
    expect([await carrier('S2', 1), await reaches()]).toEqual([true, false]);
    await lab.setCable(TRUNK, 'up');
    await expect.poll(reaches, PATIENCE).toBe(true);
  });

  test("a controller's disk outlives its power, and its memory does not", async () => {
    await sh('C1', 'echo kept >/dev/shm/disk && echo lost >/run/memory');
    await lab.powerOff('C1');
    expect(await carrier('S1', 1)).toBe(false);
    await lab.powerOn('C1');
    expect(await sh('C1', 'cat /dev/shm/disk; test ! -e /run/memory')).toBe('kept');
    await expect.poll(reaches, PATIENCE).toBe(true);
  });

  test('new nodes plug into a running switch', async () => {
    const standalone = switchNode(3, { failMode: 'standalone', rules: [], meters: [] });
    await lab.add([standalone, endNode('host', 'H2', 3)], [cable('S2/3', 'S3/1'), cable('S3/2', 'H2/0')]);
    expect(await sh('S2', 'ovs-vsctl get interface eth3 ofport')).toBe('3');
    expect(await sh('S3', 'ovs-vsctl get-controller br0')).toBe('');
    await expect.poll(() => reaches('10.10.0.3'), PATIENCE).toBe(true);
  });

  test('a second lab with the same names and addresses stays apart', async () => {
    const other = await newLab('other');
    onTestFinished(() => other.destroy());
    await other.add([endNode('controller', 'C1', 1), switchNode(1)], [cable('C1/0', 'S1/1')]);
    expect((await other.exec('C1', ['busybox', 'ping', '-c1', '-W1', '10.10.0.2'])).exitCode).toBe(1);
    expect((await other.exec('C1', ['ls', '/dev/shm/disk'])).exitCode).not.toBe(0);
    const failingAgent = switchNode(2, { agent: ['images/controller/main.js'] });
    await expect(other.add([failingAgent], [])).rejects.toThrow(/S2: the agent exited with code 2; see .*S2\.log/);
    await other.destroy();
    expect(await reaches('10.10.0.2', 777)).toBe(true);
  });

  test('only a crash breaks the lab, and the error says where to look', async () => {
    expect(await Promise.race([lab.broken, 'intact'])).toBe('intact');
    await sh('S3', 'kill -9 "$(cat /run/openvswitch/ovs-vswitchd.pid)"');
    await expect(lab.broken).rejects.toThrow(/S3: ovs-vswitchd exited; see .*S3\.log/);
  });

  test('logs and captures are whole after the end, through every flap and power cycle', async () => {
    await Promise.all([lab.destroy(), lab.destroy()]);
    expect(readFileSync(join(folder, 'main/logs/S1.log'), 'utf8')).toMatch(/lease of 10\.10\.1\.1.*power lost/s);
    const captures = join(folder, 'main/pcap');
    expect(readdirSync(captures).sort().join(' ')).toBe(
      'C1.pcap H1.pcap H2.pcap S1-eth2_S2-eth1.pcap S2-eth3_S3-eth1.pcap',
    );
    for (const file of ['C1.pcap', 'S1-eth2_S2-eth1.pcap']) {
      const { stdout } = await execa('tcpdump', ['-n', '-r', '-'], { inputFile: join(captures, file) });
      expect(stdout).toMatch(/BOOTP\/DHCP.*ICMP echo reply, [^\n]* length 785/s);
    }
  });
});
