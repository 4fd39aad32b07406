import { afterAll, expect, test } from 'vitest';
import { besideBusyLoops, publishedCases } from '../../bench/runs.js';
import { exactFolder } from '../exact/exact-folder.js';
import { ibctl } from '../ibctl.js';

const { cwd, run, remove } = exactFolder();
afterAll(remove);

const RING = { topology: 'ring-6', links: { delay: '1ms' }, seed: 3, events: [{ 'link-silent': ['S3', 'S4'] }] };
const LOADED = {
  ...RING,
  scheme: 'dhcp43',
  resilience: 'protection',
  links: { delay: '1ms', bandwidth: '2Mbit' },
  traffic: { load: 0.5 },
  queuing: true,
  bfd: '16ms',
};

test.for([
  ...publishedCases().map(({ name, settings }) => [name, RING, settings]),
  ['traffic', LOADED, []],
  ['userspace', { ...RING, scheme: 'wave', datapath: 'userspace' }, []],
])('%s: a second run, beside four busy loops, is the same', async ([name, scenario, settings]) => {
  const first = await run(scenario, name, ['--pcap', ...settings.flatMap((setting) => ['--set', setting])]);
  expect(first.exitCode, first.stdout + first.stderr).toBe(0);
  const { exitCode, stdout } = await besideBusyLoops(4, () => ibctl(['verify', name], { cwd }));
  expect(exitCode, stdout).toBe(0);
});
