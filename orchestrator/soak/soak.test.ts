import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { range } from '../../topologies/generators.js';
import { writeResult } from '../results/folder.js';
import { unmeasured } from '../results/metric-paths.js';
import { blankResult } from '../run/events/event-results.js';
import { missedExpectations } from '../run/expectations.js';
import { FAULT_KINDS } from '../scenario/change.js';
import { scenarioDocument } from '../scenario/document/document.js';
import { loadScenario } from '../scenario/load.js';
import { Wiring } from '../testbed/wiring.js';
import { caseScenario, caseText, drawCase } from './cases.js';
import { hangsByLossyLink, promisesOf } from './promises.js';
import { runSoak } from './run-soak.js';
import { areAlike, failureOf, shrink } from './shrink.js';
import { readSoak, SoakFolder } from './soak-folder.js';

const schemes = ['wave', 'hhc', 'hsw', 'dhcp43', 'ibab'];
const settings = { seed: 1, schemes, maxSwitches: 8, steps: 6, faults: [...FAULT_KINDS], datapaths: [], set: [] };
const scratch = mkdtempSync(join(tmpdir(), 'ibctl-soak-'));
afterAll(() => rmSync(scratch, { recursive: true }));

describe('what is drawn', () => {
  const cases = range(1, 40).map((run) => drawCase(settings, run));

  test('is a valid scenario that ends with everything repaired', () => {
    for (const each of cases) {
      const scenario = caseScenario(each);
      const end = Wiring.for(scenario).after(scenario.events);
      expect(scenario.events).toEqual(each.steps);
      expect(scenario.topology.switches.length).toBeLessThanOrEqual(8);
      expect([end.off.size, end.workingLinks().length]).toEqual([0, scenario.topology.links.length]);
    }
  });

  test('covers every shape, scheme and kind of fault, the bootstrap included', () => {
    const seen = (key) => [...new Set(cases.flatMap(key))].sort();
    expect(seen(({ setUp }) => setUp.topology.name.split(' ')[0])).toEqual(['hubs', 'mesh', 'ring', 'tree']);
    expect(seen(({ setUp }) => setUp.scheme)).toEqual(schemes.toSorted());
    expect(seen(({ steps }) => steps.map((step) => (step.oneWay ? 'one-way' : step.kind)))).toEqual(
      expect.arrayContaining(['one-way', 'link-set', 'link-flap', 'link-silent', 'switch-down', 'controller-down']),
    );
    expect(seen(({ steps }) => steps[0].atMs !== undefined)).toEqual([false, true]);
  });

  test('has 30 s a step, and more only where RSTP must recover in the bootstrap, or TCP cross a lossy link', () => {
    const limits = cases.map(({ setUp, steps }) => {
      const rstp = setUp.scheme === 'hsw' && 'atMs' in steps[0] ? ['RSTP'] : [];
      return [...rstp, ...(hangsByLossyLink(setUp, steps) ? ['lossy'] : []), setUp.timeoutMs].join();
    });
    expect(new Set(limits)).toEqual(new Set(['30000', 'RSTP,80000', 'lossy,300000']));
  });

  test('a lossy link counts as the only way to a switch once the other way has failed', () => {
    const ring = loadScenario('ring-16.yaml');
    const lossy = { kind: 'link-set', link: ['S2', 'S3'], set: { loss: 0.3 } };
    const down = { kind: 'link-down', link: ['S3', 'S4'] };
    expect([[lossy], [down], [lossy, down]].map((steps) => hangsByLossyLink(ring, steps))).toEqual([
      false,
      false,
      true,
    ]);
  });

  test('has no one-way link in a bootstrap under RSTP, but in others', () => {
    const oneWay = { ...settings, schemes: ['hsw', 'hhc'], faults: ['link-one-way'] };
    const drawn = range(1, 30).map((run) => drawCase(oneWay, run));
    const struck = drawn.filter(({ steps }) => steps.some((step) => 'atMs' in step));
    expect(new Set(struck.map(({ setUp }) => setUp.scheme))).toEqual(new Set(['hhc']));
  });

  test('depends on the seed and the number of the run alone', () => {
    expect(caseText(drawCase(settings, 7))).toBe(caseText(cases[6]));
    expect(drawCase({ ...settings, seed: 2 }, 7).steps).not.toEqual(cases[6].steps);
  });

  test('gives each scheme both datapaths in turn, and is otherwise the same with them', () => {
    const both = { ...settings, datapaths: ['kernel', 'userspace'] };
    for (const [index, { setUp, steps }] of cases.slice(0, 11).entries()) {
      const datapath = index >= 5 && index < 10 ? 'userspace' : 'kernel';
      expect(drawCase(both, index + 1)).toEqual({ setUp: { ...setUp, datapath }, steps });
    }
    expect(caseScenario(drawCase(both, 6)).datapath).toBe('userspace');
    expect(drawCase({ ...both, set: ['datapath=kernel'] }, 6).setUp.datapath).toBe('kernel');
  });

  test('follows --set, and refuses what a scheme cannot run', () => {
    const set = ['topology=ring-4', 'controllers=3'];
    expect(drawCase({ ...settings, set }, 1).setUp).toMatchObject({ controllers: ['S1', 'S2', 'S3'] });
    expect(() => drawCase({ ...settings, set }, 5)).toThrow('ibab cannot be soaked');
    expect(() => drawCase({ ...settings, set: ['events=[]'] }, 1)).toThrow('a soak decides this itself');
  });
});

const on = (kind, a, b, more) => ({ kind, link: [`S${a}`, `S${b}`], ...more });
const flap = { periodMs: 200, times: 10 };

test.each([
  ['one fault at a time', 'ring-4', [on('link-down', 1, 2), on('link-up', 1, 2), on('link-flap', 2, 3, flap)], '0 1 2'],
  [
    'two at once',
    'complete-4',
    [on('link-down', 1, 2), on('link-down', 2, 3), on('link-up', 1, 2), on('link-up', 2, 3)],
    '0 3',
  ],
  ['a fault in the bootstrap', 'ring-4', [on('link-down', 1, 2, { atMs: 5 }), on('link-up', 1, 2)], '1'],
  [
    'the only link flaps or loses',
    'line-4',
    [on('link-flap', 3, 4, flap), on('link-set', 3, 4, { set: { loss: 0.3 } })],
    '',
  ],
])('with k = 1 and %s, no loss is expected only where it is promised', (_, topology, steps, promised) => {
  const scenario = loadScenario('ring-16', [`topology=${topology}`, 'controllers=1']);
  const indexes = Object.keys(promisesOf(scenario, steps)).map((path) => path.split('.')[1]);
  expect([...new Set(indexes)].join(' ')).toBe(promised);
  expect(promisesOf({ ...scenario, resilience: { mode: 'none', k: 0 } }, steps)).toEqual({});
});

test('shrinking finds the two steps that fail together', async () => {
  const steps = [1, 2, 3, 4].flatMap((a) => [on('link-down', a, a + 1), on('link-up', a, a + 1)]);
  let best = steps;
  const isDone = await shrink(steps, 7, async (fewer) => {
    const fails = fewer.includes(steps[2]) && fewer.includes(steps[6]);
    if (fails) best = fewer;
    return fails;
  });
  expect([isDone, best]).toEqual([true, [steps[2], steps[6]]]);
});

test('a trial that no longer measures a figure does not fail like the run that missed its bound', () => {
  const scenario = { expect: { settledMs: { max: 1 } } };
  const failing = (settledMs) => {
    const result = {
      status: 'failed',
      metrics: { ...unmeasured(), settledMs },
      events: [],
      network: { bootstrapped: {} },
    };
    return failureOf(scenario, { ...result, reason: missedExpectations(scenario.expect, result).join(' ') });
  };
  expect([areAlike(failing(40), failing(30)), areAlike(failing(40), failing(null))]).toEqual([true, false]);
});

test('a folder from before the datapaths took turns goes on with the cases that it began with', () => {
  const directory = join(scratch, 'older');
  mkdirSync(directory);
  const { datapaths: _, ...older } = settings;
  writeFileSync(join(directory, 'soak.json'), JSON.stringify({ format: 1, settings: older, runs: [] }));
  const folder = new SoakFolder(directory, readSoak(directory).settings);
  folder.close();
  expect(drawCase(folder.settings, 7)).toEqual(drawCase(settings, 7));
  expect(caseText(drawCase(folder.settings, 7))).not.toContain('datapath:');
});

test('a soak keeps a failure as a scenario, shrinks it when resumed, and repeats no run', async () => {
  const directory = join(scratch, 'soak');
  const own = { ...settings, schemes: ['wave'], faults: ['switch-down'], set: ['topology=complete-5'] };
  const played = [];
  // Stands in for a product that never gets a switch back.
  const runScenario = async (scenario, into) => {
    played.push(into);
    const last = scenario.events.findIndex(({ kind }) => kind === 'switch-up');
    const result = {
      ...{ format: 1, status: last < 0 ? 'passed' : 'failed', reason: 'it is lost', name: scenario.name },
      ...{ scenario: scenarioDocument(scenario), environment: {}, metrics: unmeasured(), switches: [], notes: [] },
      events: scenario.events.map((event, index) => ({ ...blankResult(event), atMs: index <= last ? 1 : null })),
      network: { switches: [], links: [], controllers: [], routes: [], bootstrapped: {} },
    };
    writeResult(into, result);
    return result;
  };
  const soak = async (options) => {
    const folder = new SoakFolder(directory, own);
    await runSoak(folder, { runs: 1, jobs: 1, shrinks: true, runScenario, isOver: () => false, ...options });
    folder.close();
    return readSoak(directory).runs;
  };

  expect(await soak({ shrinks: false })).toMatchObject([{ failure: { kind: 'recovery', events: 6, shrunk: false } }]);
  const [{ failure }] = await soak();
  expect(failure).toMatchObject({ events: 2, shrunk: true });
  expect(existsSync(join(directory, failure.folder, 'result.json'))).toBe(true);
  expect(loadScenario(join(directory, failure.scenario)).events.map(({ kind }) => kind)).toEqual([
    'switch-down',
    'switch-up',
  ]);

  played.length = 0;
  expect(await soak({ runs: 9, shrinks: false, isOver: () => played.length === 1 })).toHaveLength(2);
  expect(played).toEqual([join(directory, 'runs/0002')]);
  expect(() => new SoakFolder(directory, { ...own, maxSwitches: 9 })).toThrow('was begun with --max-switches 8');
});
