import { afterEach, expect, test, vi } from 'vitest';
import { realMachine } from '../machine/real-machine.js';
import { Arrivals } from './arrivals.js';
import { ibab } from './ibab.js';
import { stageOf, uplinkRoutes } from './routes.js';

afterEach(() => vi.useRealTimers());

test('replicas and resilience are refused, with the reason', () => {
  expect(ibab.refuse({ replicas: 1, resilience: ibab.defaultResilience })).toBeUndefined();
  expect(ibab.refuse({ replicas: 3, resilience: ibab.defaultResilience })).toMatch(/one controller/);
  expect(ibab.refuse({ replicas: 1, resilience: { mode: 'protection', k: 1 } })).toMatch(/one path.*not protection/);
});

test('routes follow the root ports, whether or not that is the shortest way', () => {
  const port = (id, number) => ({ switch: id, port: number });
  const links = [
    { a: port('A', 1), b: port('B', 1) },
    { a: port('A', 2), b: port('C', 1) },
    { a: port('B', 2), b: port('C', 2) },
  ];
  const pathsFor = (rootPorts) => {
    const stage = stageOf(new Map(Object.entries(rootPorts)));
    const routes = uplinkRoutes({ controllers: [{ name: 'C1', attachment: port('A', 3) }], links, stage });
    return Object.fromEntries(routes.map(({ from, paths }) => [from, paths]));
  };
  expect(pathsFor({ A: 3, B: 1, C: 2 })).toEqual({ A: [[]], B: [[0]], C: [[2, 0]] });
  expect(pathsFor({ A: 3, B: 2, C: 2 })).toEqual({ A: [[]] });
});

test("the paper's measures come from each switch's first bootstrap", () => {
  const replied = (id, at, value) => ({ event: 'milestone', name: 'path-created', switch: id, at, value });
  const { run, switches } = ibab.measure([
    replied('A', 5, 1),
    replied('B', 9, 2),
    { event: 'leased', switch: 'A', at: 25 },
    { event: 'session-up', switch: 'A', at: 55 },
    { event: 'leased', switch: 'A', at: 900 },
  ]);
  expect(switches.get('A')).toEqual({ pathCreationMs: 5, ipMs: 20, connectionMs: 30, pathLength: 1 });
  expect(switches.get('B')).toEqual({ pathCreationMs: 9, ipMs: null, connectionMs: null, pathLength: 2 });
  expect(run).toEqual({
    pathCreationMs: 9,
    meanIpMs: 20,
    meanConnectionMs: 30,
    meanSetUpMs: 50,
    maxSetUpMs: 50,
    estimatedMs: 59,
    pathToSetUpRatio: 0.18,
    meanPathLength: 1.5,
    maxPathLength: 2,
  });
});

function twoHaveReplied() {
  vi.useFakeTimers();
  const leadership = { observe: vi.fn(), log: vi.fn(), setStage: vi.fn(), clock: realMachine().clock };
  const arrivals = new Arrivals(leadership, 2500);
  for (const mac of ['A', 'B']) arrivals.onReply({ mac, rootPort: 1, hops: 1, joinedAt: 5 });
  const adopted = vi.fn();
  void arrivals.beforeAdoption('A').then(adopted);
  return { leadership, arrivals, adopted };
}

test('the leader turns to discovery when every switch that replied is connected', async () => {
  const { leadership, arrivals, adopted } = twoHaveReplied();
  arrivals.onReply({ mac: 'A', rootPort: 1, hops: 1, joinedAt: 5 });
  arrivals.onReply({ mac: 'A', rootPort: 2, hops: 4, joinedAt: 3 });
  await vi.advanceTimersByTimeAsync(1000);
  expect(adopted).not.toHaveBeenCalled();
  await arrivals.beforeAdoption('B');
  expect(adopted).toHaveBeenCalled();
  expect(leadership.setStage.mock.calls).toEqual([['[["A",1],["B",1]]']]);
});

test('an offer waits for the Reply that opens its way', async () => {
  const { arrivals } = twoHaveReplied();
  expect(await arrivals.checkAddress({ mac: 'A' })).toBe(true);
  const offered = vi.fn();
  void arrivals.checkAddress({ mac: 'C' }).then(offered);
  await vi.advanceTimersByTimeAsync(100);
  expect(offered).not.toHaveBeenCalled();
  arrivals.onReply({ mac: 'C', rootPort: 1, hops: 3, joinedAt: 5 });
  await vi.advanceTimersByTimeAsync(0);
  expect(offered).toHaveBeenCalledWith(true);
});

test('a switch that never connects holds up the others only for a while', async () => {
  const { arrivals, adopted } = twoHaveReplied();
  await vi.advanceTimersByTimeAsync(3000);
  expect(adopted).toHaveBeenCalled();
  expect(arrivals.busy()).toBe(false);
});
