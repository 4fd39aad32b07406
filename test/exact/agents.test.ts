import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../made-up-sweep.js';
import { PASSED, run } from '../scenario-run.js';

const fixture = (path) => join(import.meta.dirname, path);
const small = { controllers: 1, links: { delay: '1ms' }, timeout: '5s' };
const CUT = { 'link-down': ['S1', 'S2'] };

test("amaru's switches take another label by themselves, and their changes are counted", async () => {
  const { result, records, read } = await run({ ...small, topology: 'ring-4', scheme: 'amaru', events: [CUT] });
  expect(result).toMatchObject({ ...PASSED, notes: [] });
  const [cut] = result.events;
  expect(cut.outageMs).toBeGreaterThan(0);
  expect(cut.outageMs).toBeLessThan(50);
  expect(cut.sessionsDropped).toBe(0);
  // Each of S2, S3 and S4 loses the three rules of a label, and two of them rewrite the two for their own frames.
  expect(cut.ruleChanges).toBe(3 * 3 + 2 * 2);
  expect(cut.settledMs).toBeGreaterThan(0);
  const afterCut = records.slice(records.findIndex(({ event }) => event === 'injected'));
  expect(afterCut.filter(({ event }) => event === 'rules-installed')).toEqual([]);
  expect(read('logs/S2.log')).toContain('uses the label /10/01/01/ from port 2');
});

test("ibab's agent gives up its session and its address, keeps its boot rules, and joins again", async () => {
  const { result, read } = await run({
    ...small,
    topology: 'ring-3',
    scheme: 'ibab',
    options: { reply: 'udp' },
    events: [CUT],
  });
  expect(result).toMatchObject(PASSED);
  expect(read('logs/S2.log').match(/(?<=Z )root port \d/g)).toEqual(['root port 1', 'root port 2']);
});

test('a scheme chooses addresses and plans MPLS and extensions, beside the group and the meter of its agent', async () => {
  const events = [{ 'controller-down': 'C1' }, { 'controller-up': 'C1' }];
  const keys = { ...small, topology: 'line-2', scheme: fixture('choosy/scheme.ts'), timeout: '15s', events };
  const { result, records, read, directory } = await run(keys, { pcap: true });
  expect(result).toMatchObject(PASSED);
  expect(result.switches.map(({ ip }) => ip)).toEqual(['10.10.77.1', '10.10.77.2']);
  const toNewMac = Buffer.from('0e0000000002' + '02c000000001' + '0800', 'hex');
  expect(readFileSync(join(directory, 'pcap/C1.pcap')).includes(toNewMac)).toBe(true);
  expect(read('flows/S2.txt')).toMatch(/cookie=0xb2.* n_packets=[1-9].* actions=meter:200,group:1/);
  expect(read('flows/S2.txt')).toContain('push_mpls:0x8847,set_field:7->mpls_label');
  expect(records.filter(({ event }) => event === 'warning')).toEqual([]);
  // The new leader has found what it plans, extensions included.
  const afterRestart = records.slice(records.findLastIndex(({ event }) => event === 'leading'));
  expect(afterRestart.filter(({ event }) => event === 'tables-read')).toHaveLength(2);
  expect(afterRestart.filter(({ event }) => event === 'rules-installed')).toEqual([]);
});

test('a group that both the agent and the plan write is named', async () => {
  const keys = {
    ...small,
    topology: 'line-1',
    scheme: fixture('choosy/scheme.ts'),
    options: { groupId: 1 },
    timeout: '2s',
  };
  const { result } = await run(keys);
  expect(result.status).toBe('failed');
  expect(result.reason).toContain('S1: its agent and the plan both write group 1');
});

test('an agent for the release keeps its group, has its changes counted, and is probed without routes', async () => {
  const scheme = fixture('../released/own-agent/scheme.ts');
  const options = { fastFailover: true, routes: false };
  const { result } = await run({ ...small, topology: 'ring-3', scheme, options, events: [CUT] });
  expect(result).toMatchObject({ ...PASSED, schemeFile: { name: 'amaru' } });
  const [cut] = result.events;
  expect(cut.ruleChanges).toBeGreaterThan(0);
  expect(cut.settledMs).toBeGreaterThan(0);
  expect(cut.probes.pairs).toHaveLength(3);
  expect(result.notes).toEqual([expect.stringContaining('The plan lists no routes')]);
});

test("the release's starter runs, and a plan that takes all memory is named", async () => {
  const greedy =
    'if (view.links.length > 0 && view.formerLinks.length > 0) for (const all = []; ; ) all.push(Array(1e6).fill(0.5));';
  const scheme = join(scratchFolder(), 'scheme.ts');
  const text = readFileSync(fixture('../released/starter/scheme.ts'), 'utf8');
  writeFileSync(scheme, text.replace('const plan = new Plan();', `$& ${greedy}`));
  const { result } = await run({ ...small, topology: 'ring-3', scheme, timeout: '10s', events: [CUT] });
  expect(result.metrics.gbctMs).toBeGreaterThan(0);
  expect(result.status).toBe('failed');
  expect(result.reason).toContain(`in plan of the scheme starter (${scheme}). It has used up the memory of C1.`);
});
