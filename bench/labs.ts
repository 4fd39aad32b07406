import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { formatMs, formatTable, heading } from '../cli/table.js';
import { packageRoot } from '../orchestrator/installation.js';
import { createLab } from '../orchestrator/lab/create-lab.js';
import { Testbed } from '../orchestrator/run/testbed.js';
import { loadScenario } from '../orchestrator/scenario/load.js';
import { Waiter } from '../orchestrator/testbed/waiter.js';
import { Wiring } from '../orchestrator/testbed/wiring.js';
import { medians, ratio } from './figures.js';

/** The proportional set size of a process's descendants, which counts shared pages once. */
function descendantsMiB(pid: number): number {
  const read = (path: string) => {
    try {
      return readFileSync(`/proc/${path}`, 'utf8');
    } catch {
      return '';
    }
  };
  const parents = readdirSync('/proc').map((entry) => [entry, /^PPid:\s*(\d+)/m.exec(read(`${entry}/status`))?.[1]]);
  const family = [String(pid)];
  for (const member of family)
    family.push(
      ...parents.flatMap(([entry, parent]) => (entry && parent === member && /^\d+$/.test(entry) ? entry : [])),
    );
  const sizes = family
    .slice(1)
    .map((member) => Number(/^Pss:\s*(\d+)/m.exec(read(`${member}/smaps_rollup`))?.[1] ?? 0));
  return sizes.reduce((sum, size) => sum + size, 0) / 1024;
}

/** Boots and wires a line of hhc switches, each with its daemons and boot rules, and takes it down. */
async function cycleLab(switches: number, folder: string) {
  const scenario = loadScenario('line-4.yaml', [`topology=line-${switches}`]);
  const started = performance.now();
  const lab = await createLab({ backend: 'netns', logDirectory: folder });
  const testbed = new Testbed(scenario, lab, Wiring.of(scenario.topology, scenario.controllers), new Waiter(), folder);
  await testbed.build();
  const startMs = performance.now() - started;
  const memoryMiB = descendantsMiB(process.pid);
  const stopping = performance.now();
  testbed.close();
  await lab.destroy();
  return { startMs, stopMs: performance.now() - stopping, memoryMiB };
}

async function cycleMininet(switches: number, folder: string): Promise<{ startMs: number; stopMs: number }> {
  const isolation = ['--net', '--mount', '--pid', '--fork', '--kill-child', '--mount-proc'];
  const { stdout } = await execa('unshare', [
    ...isolation,
    'sh',
    join(packageRoot, 'bench/mininet.sh'),
    folder,
    String(switches),
  ]);
  return JSON.parse(stdout);
}

export async function benchLab(runs = 3): Promise<string> {
  if ((await execa('/usr/bin/python3', ['-c', 'import mininet'], { reject: false })).failed) {
    throw new Error('This part needs Mininet: sudo apt-get install --no-install-recommends mininet');
  }
  const ours = await medians(runs, (folder) => cycleLab(50, folder));
  const mininet = await medians(runs, (folder) => cycleMininet(50, folder));
  const row = (name: string, { startMs, stopMs }: typeof mininet) => [
    name,
    ...[startMs, stopMs, startMs + stopMs].map(formatMs),
    ratio(startMs + stopMs, mininet.startMs + mininet.stopMs),
  ];
  return formatTable(
    [heading('50 switches', 'Start', 'Stop', 'Both', 'of Mininet'), row('ibctl', ours), row('Mininet', mininet)],
    'lrrrr',
  );
}

export async function benchScale(runs = 3): Promise<string> {
  const small = await medians(runs, (folder) => cycleLab(16, folder));
  const large = await medians(runs, (folder) => cycleLab(160, folder));
  const row = (name: string, { startMs, memoryMiB }: typeof small) => [
    name,
    formatMs(startMs),
    `${memoryMiB.toFixed(0)} MiB`,
  ];
  const growth = ['Growth', ratio(large.startMs, small.startMs), ratio(large.memoryMiB, small.memoryMiB)];
  return formatTable([heading('Switches', 'Start', 'Memory'), row('16', small), row('160', large), growth], 'lrr');
}
