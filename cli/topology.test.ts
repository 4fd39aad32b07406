import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { topologyCommand } from './topology.js';

const folder = mkdtempSync(join(tmpdir(), 'ibctl-show-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function topology(...args) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  try {
    await topologyCommand().parseAsync(args, { from: 'user' });
    return log.mock.calls.join('\n');
  } finally {
    log.mockRestore();
  }
}

test('list names the families and calls stand-ins so', async () => {
  expect(await topology('list')).toMatch(/ring-N +ring-16.*cost266-rt +stand-in/s);
});

test('show --json prints the graph and its figures alone, while it draws', async () => {
  const [svg, dot] = [join(folder, 'new', 'a.svg'), join(folder, 'a.dot')];
  const shown = JSON.parse(await topology('show', 'line-2', '--json', '--svg', svg, '--dot', dot));
  expect(shown).toMatchObject({ switches: ['S1', 'S2'], links: [['S1', 'S2']], diameter: 1, edgeConnectivity: 1 });
  expect(readFileSync(svg, 'utf8').match(/<circle/g)).toHaveLength(2);
  expect(readFileSync(dot, 'utf8')).toContain('S1 -- S2;');
});

test('show names what is cut off, and prints no control characters', async () => {
  const file = join(folder, 'parts.csv');
  writeFileSync(file, 'source,target\na,b\nb,c\n=1+1,x\u001b[2J\n');
  const shown = await topology('show', file);
  expect(shown).toContain('parts.csv: 5 switches, 3 links');
  expect(shown).toContain('no, 2 parts; cut off: S4 (=1+1), S5 (x\\u001b[2J)');
  expect(shown).not.toContain('\u001b[2J');
});

test.each([
  ['delay\na,b,2ms', 'these delays only if its scenario says "links: {delay: distance}".'],
  ['bandwidth\na,b,1Gbps', 'these bandwidths only if its scenario says "links: {bandwidth: file}".'],
  ['km,bw\na,b,5,10', 'delays and bandwidths only if its scenario says "links: {delay: distance, bandwidth: file}".'],
])('show says how a run gets the figures of a file with %j', async (columnsAndRow, advice) => {
  const file = join(folder, 'figures.csv');
  writeFileSync(file, `source,target,${columnsAndRow}\n`);
  expect(await topology('show', file)).toContain(advice);
});

test('show gives no such advice where the links have no figures', async () => {
  expect(await topology('show', 'ring-4')).not.toContain('A run uses');
});

test('a drawing never replaces the file that it was made from', async () => {
  const file = join(folder, 'pair.txt');
  writeFileSync(file, 'a b\n');
  await expect(topology('show', file, '--svg', file)).rejects.toThrow('it is the topology itself');
  expect(readFileSync(file, 'utf8')).toBe('a b\n');
});
