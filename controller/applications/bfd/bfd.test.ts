import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { portKey } from '../../../protocols/control-plane.js';
import { DEFAULT_TIMERS } from '../../../protocols/timers.js';
import { viewOf } from '../../../schemes/network-view.fixture.js';
import { builtInTopology } from '../../../topologies/built-ins.js';
import { bfd } from './bfd.js';

const view = viewOf(builtInTopology('line-3'), ['S1']);
const [link] = view.links;
afterEach(() => vi.useRealTimers());

async function lead(linkWorks, inTree = new Set(), mode = 'protection') {
  vi.useFakeTimers({ toFake: ['performance'] });
  const dead = new Set();
  const leadership = {
    signal: new AbortController().signal,
    timers: DEFAULT_TIMERS,
    view: () => view,
    isLive: (at) => !dead.has(portKey(at)),
    runsSpanningTree: (id) => inTree.has(id),
    ssh: vi.fn(async () => ''),
    checkLink: vi.fn(async () => linkWorks),
    replan: async () => {},
    log: vi.fn(),
  };
  const application = bfd(leadership, { bfdIntervalMs: 20, resilience: { mode, k: 1 } });
  for (const { id } of view.switches) application.onManaged(id);
  await nextTurn();
  const setLive = async (live) => {
    for (const end of [link.a, link.b]) {
      dead[live ? 'delete' : 'add'](portKey(end));
      application.onLiveness(end, live);
    }
    await nextTurn();
  };
  const logged = (name) => leadership.log.mock.calls.flatMap(([event]) => (event.name === name ? [event.value] : []));
  return { application, leadership, setLive, logged };
}

test("BFD is enabled once on each end of each link, never towards a controller, and again after a switch's return", async () => {
  const { application, leadership } = await lead(true);
  application.onView(view);
  application.onManaged(view.switches[2].id);
  const ports = leadership.ssh.mock.calls.map(([ip, command]) => `${ip} ${command.match(/eth\d+/g)}`);
  expect(ports).toEqual(['10.10.1.1 eth1', '10.10.1.2 eth1,eth2', '10.10.1.3 eth1', '10.10.1.3 eth1']);
});

test('a link gets no BFD at either end while one of its switches runs a spanning tree', async () => {
  const inTree = new Set([view.switches[2].id]);
  const { application, leadership } = await lead(true, inTree);
  const ports = () => leadership.ssh.mock.calls.map(([ip, command]) => `${ip} ${command.match(/eth\d+/g)}`);
  expect(ports()).toEqual(['10.10.1.1 eth1', '10.10.1.2 eth1']);
  inTree.clear();
  application.onView(view);
  expect(ports().slice(2)).toEqual(['10.10.1.2 eth2', '10.10.1.3 eth1']);
});

test.each([true, false])('a session that ends has its link checked once; it works: %s', async (works) => {
  const { leadership, setLive, logged } = await lead(works);
  await setLive(false);
  expect(leadership.checkLink, 'while BFD starts').not.toHaveBeenCalled();
  vi.advanceTimersByTime(2000);
  await setLive(true);
  await setLive(false);
  expect(leadership.checkLink).toHaveBeenCalledTimes(1);
  expect(logged('bfd-false-alarm')).toHaveLength(works ? 1 : 0);
  expect(logged('bfd-links-not-up').slice(-4)).toEqual([0, 1, 0, 1]);
});

test.each([
  ['none', false],
  ['restoration', false],
  ['protection', true],
  ['replication', true],
])('with resilience %s, the check waits for both switches to answer: %s', async (mode, awaitEnds) => {
  const { leadership, setLive } = await lead(false, new Set(), mode);
  vi.advanceTimersByTime(2000);
  await setLive(false);
  expect(leadership.checkLink).toHaveBeenCalledWith(link, expect.objectContaining({ awaitEnds }));
});
