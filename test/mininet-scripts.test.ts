import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { topologyCommand } from '../cli/topology.js';
import { linkQualities } from '../orchestrator/scenario/link-quality.js';
import { resolveScenario, SourceDocument } from '../orchestrator/scenario/load.js';
import { importMininetScript } from '../topologies/mininet-script/import-script.js';
import { linksOf } from '../topologies/sample-graphs.fixture.js';
import { savedOtherwise } from '../topologies/scratch-file.fixture.js';
import { readTopologyFile } from '../topologies/topology-file.js';

const folder = mkdtempSync(join(tmpdir(), 'ibctl-scripts-'));
chmodSync(folder, 0o755);
afterAll(() => rmSync(folder, { recursive: true }));

const script = join(folder, 'net.py');
const fixture = (name) => readFileSync(join(import.meta.dirname, '../topologies/fixtures/mininet', name), 'utf8');
const id = (digits) => digits.padStart(16, '0');
const IMPORTS = 'from mininet.net import *\n';

function run(source, options = {}) {
  writeFileSync(script, source);
  return importMininetScript(script, { timeoutMs: 60_000, ...options });
}

/** The lines run after `net = Mininet()`, and the first is line 3. */
const fill = (...lines) => run(`${IMPORTS}net = Mininet()\n${lines.join('\n')}`);

async function qualitiesOf(name, links) {
  writeFileSync(join(folder, 'net.json'), JSON.stringify(await run(fixture(name))));
  const scenario = resolveScenario(new SourceDocument(join(folder, 's.yaml'), `topology: net.json\nlinks: ${links}`));
  return linkQualities(scenario.links, scenario.topology.links);
}

describe("a script's network", () => {
  test('keeps its ids, ports, host and loss', async () => {
    expect(await run(fixture('dpid-ports.py'))).toMatchObject({
      datapathIds: { S1: id('1'), S2: id('b2'), S3: id('3') },
      links: [
        ['S1', 'S2'],
        ['S2', 'S3'],
      ],
      ports: [
        [7, 5],
        [4, 9],
      ],
      hosts: [{ name: 'h1', at: 'S2', port: 1, ip: '10.0.0.1/8' }],
    });
    expect(await qualitiesOf('dpid-ports.py', '{loss: file}')).toMatchObject([{ loss: 0.02 }, { loss: 0 }]);
  });

  test('has plain links among shaped ones', async () => {
    expect(await qualitiesOf('some-delays.py', '{delay: distance, bandwidth: file}')).toMatchObject([
      { delayMs: 0, bandwidth: null },
      { delayMs: 12, bandwidth: 4e6 },
    ]);
  });

  test("gets a Topo's addresses in the order of the names, and its ports by counting links", async () => {
    const { hosts } = await run(`${IMPORTS}
topo = Topo()
switch = topo.addSwitch('s1')
topo.addLink(topo.addHost('h10'), switch, port2=9)
topo.addLink(topo.addHost('h2'), switch)
Mininet(topo, ipBase='192.168.1.16/24', autoSetMacs=True)`);
    expect(hosts).toEqual([
      { name: 'h2', at: 'S1', port: 2, ip: '192.168.1.16/24', mac: '00:00:00:00:00:10' },
      { name: 'h10', at: 'S1', port: 9, ip: '192.168.1.17/24', mac: '00:00:00:00:00:11' },
    ]);
  });

  test("gets a Mininet()'s ports after the highest, and what is changed before the start", async () => {
    const topology = await fill(
      "a, b, h, g = net.addSwitch('s1'), net.addSwitch('s20'), net.addHost('h'), net.addHost('g', ip='0.0.0.0')",
      "net.addLink(a, b, 5, intf=custom(TCIntf, bw=3), params1={'delay': '4ms'})",
      "net.addLink(h, a, addr1='02:00:00:00:00:09').intf1.config(loss=1)",
      'net.addLink(g, b)',
      'net.delLink(net.addLink(a, b))',
      'net.build()',
      "h.setIP('10.9.9.9', 24)",
    );
    expect(topology).toMatchObject({ ports: [[5, 1]], datapathIds: { S20: id('14') } });
    expect(topology.linkFacts).toEqual([{ delayMs: 2, bitsPerSecond: 3e6 }]);
    expect(topology.hosts).toEqual([
      { name: 'h', at: 'S1', port: 6, ip: '10.9.9.9/24', mac: '02:00:00:00:00:09', link: { lossPercent: 0.5 } },
      { name: 'g', at: 'S20', port: 2 },
    ]);
  });

  test.each([
    ["net.addSwitch('s2', dpid='1')", 's1 and s2 both have the datapath id 0x1'],
    ["net.addLink(net.addHost('h2', ip='10.0.0.1'), 's1')", 'h1 and h2 both have the address 10.0.0.1'],
    ["net.addLink(net.addHost('h2'), 's1', port2=1)", 'h1 and h2 both have port 1 of s1'],
    ["net.addLink('s1', 's9')", 'a link ends at "s9"'],
  ])('is refused at the line %s', async (line, message) => {
    const filling = fill("net.addLink(net.addHost('h1'), net.addSwitch('s1'))", line);
    await expect(filling).rejects.toThrow(`net.py:4: ${message}`);
  });
});

describe('an import says', () => {
  test('that dropping a router has split the network', async () => {
    expect((await run(fixture('router.py'))).notes.join()).toContain('Dropping r1 has split the network into 2 parts');
  });

  test("that only the wired part of Mininet-WiFi's network is kept", async () => {
    const topology = await run(fixture('wifi.py'));
    expect([topology.switches.length, linksOf(topology)]).toEqual([3, '1-3 2-3']);
    expect(topology.notes.join()).toMatch(/Read ap1, ap2 as wired switches.*nor a wired host: sta1/);
  });

  test('all else that it drops', async () => {
    const { notes } = await fill(
      "core, edge = net.addSwitch('core1', stp=True), net.addSwitch('edge1', cls=UserSwitch)",
      "net.addLink(core, edge, jitter='1ms', max_queue_size=9)",
      "net.addLink(net.addHost('h1', cpu=0.5), edge)",
      "net.addController('c0'), net.addNAT(), Intf('eth1', node=core), net['h1'].cmd('true')",
      'net.start()',
    );
    expect(notes).toEqual(
      [
        'Read the script up to line 7',
        'No datapath id for edge1',
        'neither a switch nor a wired host: nat0.',
        'Dropped the controllers',
        'options of switches: stp, cls=UserSwitch.',
        'options of hosts: cpu.',
        'options of links: jitter, max_queue_size.',
        'calls of Intf, cmd.',
      ].map((text) => expect.stringContaining(text)),
    );
  });
});

describe('arguments', () => {
  test('reach the script as typed, through no shell', async () => {
    const out = join(folder, 'out.json');
    const log = vi.spyOn(console, 'log').mockImplementation(() => {});
    const ibctl = async (source, ...args) => {
      writeFileSync(script, source);
      await topologyCommand().parseAsync(['import', script, '--out', out, '--', ...args], { from: 'user' });
      return readTopologyFile(out);
    };
    expect(linksOf(await ibctl(fixture('argv.py'), '4'))).toBe('1-2 2-3 3-4');
    const echo = `${IMPORTS}import sys\ntopos = {'unused': Topo}\nif __name__ == '__main__':\n  list(map(Mininet().addSwitch, sys.argv[1:]))`;
    expect((await ibctl(echo, '--topo', '$(id); a')).labels).toEqual({ S1: '--topo', S2: '$(id); a' });
    log.mockRestore();
  });

  test.each([
    [
      fixture('argv.py'),
      'net.py:6: it exited before it built a network, and printed "say how many switches". If it needs',
    ],
    ["import argparse\np = argparse.ArgumentParser()\np.add_argument('k')\np.parse_args()", /status 2.*required: k/],
    ['import sys\nsys.argv[1]', /net.py:2: .*IndexError.*give them after "--"/],
    ["raise SystemExit('run as root')", 'It runs without root'],
  ])('that are missing, or another reason to stop, are named: %#', async (source, message) => {
    await expect(run(source)).rejects.toThrow(message);
  });
});

describe('Python 2', () => {
  test.each([
    ['py2-print.py', '1-2'],
    ['py2-tabs.py', '1-2'],
    ['py2-xrange.py', '1-2 2-3'],
  ])('%s is a line, in other encodings and with other line ends too', async (name, links) => {
    for (const bytes of savedOtherwise(fixture(name)).filter((_, index) => index % 6 === 0)) {
      const topology = await run(bytes);
      expect([linksOf(topology), topology.notes]).toEqual([links, [expect.stringContaining('Read as Python 2')]]);
    }
  });

  test('keeps its meanings, also in a module beside the script', async () => {
    writeFileSync(join(folder, 'recording.py'), 'print "loaded"\nHALF = 5 / 2\n');
    const { labels } = await run(`${IMPORTS}import sys, ConfigParser, recording
net, k, table = Mininet(), 7, {'a': 1}
k /= 2
if k <> 3: print >>sys.stderr, "it's # no comment", ; print
try:
    raise ValueError, 'x'
except (KeyError, ValueError), error:
    print 'caught %s' % \\
        error  # as it should
exec "late = %d" % (010 + 1L)
for each in range(1) + [k, 7 / 2.0, recording.HALF, late, table.keys()[0], \`table.has_key('a')\`]:
    net.addSwitch(ur'n%s' % each)`);
    expect(Object.values(labels)).toEqual(['n0', 'n3', 'n3.5', 'n2', 'n9', 'na', 'nTrue']);
  });

  test('leaves any text in quotes as it is', async () => {
    const piece = fc.constantFrom(
      'print ',
      '`',
      '<>',
      '#',
      ';',
      ':',
      '(',
      ']',
      '010',
      '1L',
      "'",
      '"',
      '\\',
      'except a, b',
    );
    const texts = fc.sample(fc.array(piece, { maxLength: 6 }), { seed: 1, numRuns: 200 });
    const names = texts.map((pieces, index) => `n${index}_${pieces.join('')}.`);
    const { labels } = await fill(...names.map((name) => `print net.addSwitch(${JSON.stringify(name)}),`));
    expect(Object.values(labels)).toEqual(names);
  });

  test.each([
    ['print "a"\nx = = 1', 'net.py:2: not valid Python 3 or 2'],
    ['print "a"\n\nmissing()', "net.py:3: it stopped with NameError: name 'missing' is not defined. Mend it here"],
  ])('%j is blamed for its real mistake', async (source, message) => {
    await expect(run(source)).rejects.toThrow(message);
  });
});
