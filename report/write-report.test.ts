import {
  appendFileSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { madeUpEvent, madeUpRun, saveRun, saveSweep } from '../test/made-up-results.js';
import { writeReport } from './write-report.js';

let root: string;
const at = (...path) => join(root, ...path);
const read = (...path) => readFileSync(at(...path), 'utf8');
const refusal = (message) => ({ name: 'InputError', message: expect.stringContaining(message) });

beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), 'ibctl-report-'));
  saveRun(at('run'), madeUpRun('ring-4'));
});
afterEach(() => rmSync(root, { recursive: true }));

function saveShard(name, repetitions) {
  return saveSweep(at(name), [{ topology: 'ring-4' }], (_, repetition) => {
    const run = madeUpRun('ring-4');
    run.metrics.gbctMs = 100 * repetition;
    return repetitions.includes(repetition) ? run : null;
  });
}

it('writes a run’s page, figures and tables into its own folder', async () => {
  expect(await writeReport([at('run')])).toBe(at('run', 'report.html'));
  expect(readdirSync(at('run', 'figures'))).toEqual(['timeline.pdf', 'timeline.svg', 'topology.pdf', 'topology.svg']);
  expect(read('run', 'tables', 'metrics.md')).toMatch(/GBCT \(ms\) +\| +300 /);
  expect(read('run', 'tables', 'metrics.tex')).toContain('GBCT (ms) & 300 &');
  expect(read('run', 'report.html')).not.toContain(root);
});

it('writes a figure as a PDF of its own size, with its font, and the same each time', async () => {
  await writeReport([at('run')]);
  const pdf = readFileSync(at('run', 'figures', 'topology.pdf'), 'latin1');
  const [, width, height] = read('run', 'figures', 'topology.svg').match(/width="(\d+)" height="(\d+)"/);
  expect(pdf).toContain(`/MediaBox [0 0 ${0.75 * width} ${0.75 * height}]`);
  expect(pdf).toContain('/FontFile2');
  expect(pdf).not.toContain('Helvetica');
  await writeReport([at('run')]);
  expect(readFileSync(at('run', 'figures', 'topology.pdf'), 'latin1')).toBe(pdf);
});

it('merges shards, and says what a lone one lacks', async () => {
  const shards = [saveShard('one', [1, 3]), saveShard('two', [2])];
  await writeReport(shards, at('out'));
  // 100, 200 and 300 have a standard deviation of 100, and Student's t for two degrees of freedom is 4.303.
  expect(read('out', 'tables', 'summary.md')).toContain('200 ± 248');
  expect(read('out', 'runs.csv').trim().split('\n')).toHaveLength(4);
  await writeReport([shards[0]], at('out'));
  expect(read('out', 'tables', 'missing.md')).toMatch(/topology=ring-4 \| +2 \|/);
});

it('reports a sweep that has no finished run', async () => {
  await writeReport([saveShard('empty', [])]);
  expect(read('empty', 'tables', 'missing.md')).toContain('1, 2, 3');
});

it('leads with what the lab saw, and draws no paths, where the controller is not ours', async () => {
  const run = madeUpRun('line-3');
  run.scenario.scheme = 'external';
  run.metrics = { ...run.metrics, gbctMs: null, sessionsMs: null, outside: { stableMs: 8550, sessionsMs: 8540 } };
  run.switches = run.switches.map((one) => ({ ...one, observedMs: null, leasedMs: null }));
  run.network = { ...run.network, routes: [], bootstrapped: { ...run.network.bootstrapped, leader: null, tree: [] } };
  await writeReport([saveRun(at('theirs'), run)]);
  const page = read('theirs', 'report.html');
  expect(page).toMatch(/<dt>Tables stable<\/dt><dd><b>8.55 s.*Time from the controllers’ start/s);
  expect(page).not.toMatch(/GBCT|<select|Link of the tree/);
});

it('sets separate runs side by side, each once', async () => {
  await writeReport([at('run'), saveRun(at('longer'), madeUpRun('line-8')), `${at('run')}/`], at('out'));
  expect(read('out', 'tables', 'runs.md').match(/^\| \w+ +\| passed \| +unknown +\| +unknown +\| +\d+/gm)).toEqual([
    expect.stringMatching(/run .* 300$/),
    expect.stringMatching(/longer .* 800$/),
  ]);
});

describe('bad input', () => {
  it.each([
    ['nowhere', 'no such folder'],
    ['run/result.json', 'this is a file'],
    ['.', 'holds no result. Name a folder in it, such as'],
  ])('refuses %s, and writes nothing', async (path, message) => {
    await expect(writeReport([at(path)], at('out'))).rejects.toMatchObject(refusal(message));
    expect(existsSync(at('out'))).toBe(false);
  });

  it('refuses a run together with a sweep', async () => {
    await expect(writeReport([at('run'), saveShard('one', [1])], at('out'))).rejects.toMatchObject(
      refusal('one at a time'),
    );
  });

  it('refuses a file as the folder to write in', async () => {
    await expect(writeReport([at('run')], at('run', 'switches.csv'))).rejects.toMatchObject(refusal('cannot write'));
  });
});

describe('the user’s files', () => {
  it.each(['report.html', 'figures/gbctMs.svg', 'figures/gbctMs.pdf', 'summary.csv'])(
    'are never overwritten: %s',
    async (path) => {
      mkdirSync(at('out', 'figures'), { recursive: true });
      writeFileSync(at('out', path), 'mine');
      await expect(writeReport([saveShard('one', [1])], at('out'))).rejects.toMatchObject(refusal(at('out', path)));
      expect(read('out', path)).toBe('mine');
      expect(existsSync(at('out', 'tables'))).toBe(false);
    },
  );

  it('include a table of an earlier report that was edited', async () => {
    await writeReport([at('run')]);
    appendFileSync(at('run', 'tables', 'metrics.tex'), '% my remark\n');
    await expect(writeReport([at('run')])).rejects.toMatchObject(refusal('metrics.tex'));
  });

  it('include the report of another result', async () => {
    await expect(writeReport([saveShard('one', [1])], at('run'))).rejects.toMatchObject(
      refusal('holds a result other than'),
    );
  });

  it('stay when an earlier report’s leftovers go', async () => {
    const eventful = madeUpRun('ring-4');
    eventful.events = [madeUpEvent(eventful, 'link-down S1-S2', 900, { downLinks: [0] })];
    await writeReport([saveRun(at('eventful'), eventful)], at('out'));
    copyFileSync(at('out', 'tables', 'events.md'), at('out', 'tables', 'kept.md'));
    await writeReport([at('run')], at('out'));
    expect(existsSync(at('out', 'tables', 'events.md'))).toBe(false);
    expect(read('out', 'tables', 'kept.md')).toContain('link-down S1-S2');
  });
});
