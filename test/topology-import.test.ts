import { chmodSync, copyFileSync, mkdtempSync, readFileSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { topologyCommand } from '../cli/topology.js';
import { importMininetScript } from '../topologies/mininet-script/import-script.js';
import { linksOf } from '../topologies/sample-graphs.fixture.js';
import { readTopologyFile } from '../topologies/topology-file.js';

const folder = mkdtempSync(join(tmpdir(), 'ibctl-import-'));
chmodSync(folder, 0o777);
afterAll(() => rmSync(folder, { recursive: true }));

function run(source, options = {}) {
  writeFileSync(join(folder, 'net.py'), source);
  return importMininetScript(join(folder, 'net.py'), { timeoutMs: 20_000, ...options });
}

test("the command writes a file with a script's switches, names, delays and bandwidths", async () => {
  const [script, out] = [join(folder, 'loop.py'), join(folder, 'loop.json')];
  copyFileSync(join(import.meta.dirname, '../topologies/fixtures/triangles/mininet-topo.py'), script);
  const ibctl = (...args) => topologyCommand().parseAsync(['import', script, ...args], { from: 'user' });
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await ibctl('--out', out);
  expect(readTopologyFile(out)).toMatchObject({
    labels: { S1: 's0', S2: 's1', S3: 's2' },
    linkFacts: Array(3).fill({ delayMs: 5, bitsPerSecond: 10e6 }),
  });
  await ibctl('--out', out, '--topo', 'loop,size=4');
  expect(linksOf(readTopologyFile(out))).toBe('1-2 2-3 3-4 4-1');
  await expect(ibctl('--out', script)).rejects.toThrow('cannot be written');
  log.mockRestore();
});

test('a program that fills a Mininet() is followed until it starts the network', async () => {
  writeFileSync(join(folder, 'sizes.py'), 'DELAY = 1500\n');
  const topology = await run(`
from mininet.net import Mininet
from mininet.node import *
from mininet.link import TCLink
from mininet.log import setLogLevel
from sizes import DELAY
if __name__ == '__main__':
    setLogLevel('info')
    net = Mininet(controller=RemoteController)
    a, b = net.addSwitch('a', cls=OVSSwitch), net.addSwitch('b')
    net.addLink(net.addHost('h1'), a)
    net.addLink('a', b, cls=TCLink, delay=DELAY)
    TCLink(b, net['a'], bw=0.5)
    net.addLink(Node('root', inNamespace=False), b)
    print('building')
    net.start()
    raise RuntimeError('too far')
`);
  expect(linksOf(topology)).toBe('1-2 2-1');
  expect(topology.linkFacts).toEqual([{ delayMs: 1.5 }, { bitsPerSecond: 500_000 }]);
});

test('the script is not root, cannot become it, and has a network namespace of its own without a route', async () => {
  const { labels } = await run(`
import os
from mininet.topo import Topo
class Seen(Topo):
    def build(self):
        self.addSwitch(f'root={0 in (*os.getresuid(), *os.getresgid(), *os.getgroups())}')
        self.addSwitch(next(line for line in open('/proc/self/status') if 'NoNewPrivs' in line).replace('\\t', ''))
        self.addSwitch(os.readlink('/proc/self/ns/net'))
        self.addSwitch(f"routes={len(open('/proc/self/net/route').readlines()[1:])}")
`);
  expect(labels).toMatchObject({ S1: 'root=False', S2: 'NoNewPrivs:1', S4: 'routes=0' });
  expect(labels.S3).not.toBe(readlinkSync('/proc/self/ns/net'));
});

test('at the deadline the script ends, and so does what it started', async () => {
  const beat = join(folder, 'beat');
  const endless = `import os, time\nos.fork()\nwhile True:\n    open('${beat}', 'a').write('.')\n    time.sleep(0.01)`;
  await expect(run(endless, { timeoutMs: 1500 })).rejects.toThrow('still running after 1.5 s');
  const beats = readFileSync(beat, 'utf8');
  await new Promise((resolve) => setTimeout(resolve, 100));
  expect(readFileSync(beat, 'utf8')).toBe(beats);
});

test.each([
  ['\nprint "old', 'net.py:2: not valid Python 3 or 2'],
  ['\n\nimport no_such_module', 'net.py:3: it stopped with ModuleNotFoundError'],
  ['topos = {"a": 1, "b": 2}', 'offers the topologies a, b. Choose one with --topo'],
  ['x = 1', 'no subclass of Topo'],
])('%j is refused', async (source, message) => {
  await expect(run(source)).rejects.toThrow(message);
});
