import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { formatMs, formatTable, heading } from '../cli/table.js';
import { OVERSIZED } from '../topologies/formats/limits.fixture.js';
import { sampleNetwork, WRITERS } from '../topologies/formats/writers.fixture.js';
import { medians, ratio } from './figures.js';

/** Reads a file in a process of its own. Its times are CPU time, so that other work on the machine counts for little. */
const READER = `
  const { readTopologyFile } = await import(${JSON.stringify(import.meta.resolve('../topologies/topology-file.js'))});
  const cpuMs = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;
  const before = cpuMs();
  let refused = 0;
  try {
    readTopologyFile(process.argv[1]);
  } catch (error) {
    if (error.name !== 'FileError') throw error;
    refused = 1;
  }
  const megabytes = Number(/VmHWM:\\s*(\\d+)/.exec((await import('node:fs')).readFileSync('/proc/self/status'))[1]) / 1024;
  console.log(JSON.stringify({ readMs: cpuMs() - before, processMs: cpuMs(), megabytes, refused }));`;

function measure(runs: number, content: string | Buffer) {
  return medians<'readMs' | 'processMs' | 'megabytes' | 'refused'>(runs, async (folder) => {
    writeFileSync(join(folder, 'network'), content);
    const { stdout } = await execa(process.execPath, ['--input-type=module', '-e', READER, join(folder, 'network')]);
    return JSON.parse(stdout);
  });
}

export async function benchReaders(runs = 3): Promise<string> {
  const growth = [heading('format', '200 switches, 1,000 links', 'ten times that', 'ratio')];
  for (const [format, { write }] of Object.entries(WRITERS)) {
    const read = (scale: number) => measure(runs, write(sampleNetwork(200 * scale, 1000 * scale, 1)).join('\n'));
    const [usual, large] = [await read(1), await read(10)];
    if (usual.refused || large.refused) throw new Error(`a sample in ${format} was refused`);
    growth.push([format, formatMs(usual.readMs), formatMs(large.readMs), ratio(large.readMs, usual.readMs)]);
  }
  const refusals = [heading('past a limit', 'refused within (target 2 s)', 'memory (target 300 MB)')];
  for (const [name, content] of Object.entries(OVERSIZED)) {
    const { processMs, megabytes, refused } = await measure(runs, content());
    if (!refused) throw new Error(`${name} was not refused`);
    refusals.push([name, formatMs(processMs), `${Math.round(megabytes)} MB`]);
  }
  return `Topology files, in CPU time\n${formatTable(growth, 'lrrr')}\n\n${formatTable(refusals, 'lrr')}`;
}
