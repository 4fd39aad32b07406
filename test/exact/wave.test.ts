import { expect, test } from 'vitest';
import { PASSED, run, UNHARMED } from '../scenario-run.js';

const GRID = { scheme: 'wave', topology: 'grid-9', controllers: ['S1', 'S5', 'S9'], leader: 'C1' };
const RING = { scheme: 'wave', topology: 'ring-6', controllers: 3, links: { delay: '1ms' } };

test('ring-16 comes up all at once over TLS, with small tables and nothing learned left', async () => {
  const { result, read, records } = await run('wave.yaml');
  expect(result).toMatchObject(PASSED);
  expect(result.metrics.fto.mean).toBeLessThan(306 / 4);
  expect(records.filter(({ event }) => event === 'admitted' || event === 'provisioned').length).toBeLessThan(8);
  for (const { name } of result.switches) expect(read(`flows/${name}.txt`)).not.toMatch(/^ cookie=0xb1/m);
  expect(read('logs/S9.log')).toMatch(/ssl:10\.10\.0\.3:6633: connected/);
});

test.for([{ 'link-silent': ['S1', 'S2'] }, { 'switch-down': 'S5' }, { 'controller-down': 'leader' }])(
  'it converges after %o in the middle of the bootstrap',
  async (fault) => {
    const { result } = await run({ ...GRID, events: [{ ...fault, at: '300ms' }] });
    expect(result).toMatchObject(PASSED);
    expect(result.events[0].atMs).toBeLessThan(result.metrics.gbctMs);
  },
);

test('it converges past a link that carries beacons out, but nothing back', async () => {
  const events = [{ 'link-silent': { from: 'S2', to: 'S1' }, at: '0ms' }];
  const { result } = await run({ scheme: 'wave', topology: 'ring-4', events });
  expect(result).toMatchObject(PASSED);
  expect(result.network.routes.find(({ from }) => from === 'S2').paths[0]).toHaveLength(3);
});

test.for(['kernel', 'userspace'])('on the %s datapath it is ready soon after the last Discover', async (datapath) => {
  const { result, records } = await run({ ...RING, datapath });
  expect(result).toMatchObject(PASSED);
  const firstAt = (event, name) => records.find((record) => record.event === event && record.switch === name).at;
  const lastDiscoverMs = Math.max(...result.switches.map(({ name }) => firstAt('observed', name))) - firstAt('lab-up');
  expect(result.metrics.outside.readyMs - lastDiscoverMs).toBeLessThan(150);
});

test('at rest only BFD, Raft and a few echoes flow, and yet a silent link settles in half a second', async () => {
  const events = [{ 'link-silent': ['S2', 'S3'] }, { 'link-up': ['S2', 'S3'] }];
  const { result, records } = await run({ ...RING, events }, { countAtRest: true });
  expect(result).toMatchObject({ ...PASSED, metrics: UNHARMED });
  expect(result.metrics.overhead.idleFramesPerSecond).toBeLessThan(1600);
  expect(result.events[0].settledMs).toBeLessThan(500);
  expect(records.filter(({ event }) => event === 'link-lost')).toMatchObject([{ reason: 'BFD down' }]);
});

test('an event that changes nothing may wait for the next echo beyond its timeout', async () => {
  const events = [{ 'link-set': { link: ['S1', 'S2'], delay: '2ms' } }];
  const { result } = await run(
    { scheme: 'wave', topology: 'line-2', timeout: '1500ms', events },
    { countAtRest: true },
  );
  expect(result).toMatchObject(PASSED);
});
