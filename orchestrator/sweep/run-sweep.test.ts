import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { XMLParser } from 'fast-xml-parser';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { fillFolder, madeUpResult, scratchFolder, sweepOf } from '../../test/made-up-sweep.js';
import { MachineError } from '../errors.js';
import { writeResult } from '../results/folder.js';
import { earlierSweep, openFolder } from './open-folder.js';
import { readSamples } from './samples.js';
import { readSweep } from './sweep-folder.js';
import { writeSweepTables } from './sweep-tables.js';

const FILE = 'repetitions: 3\nmatrix: {topology: [ring-4, ring-8]}';
const sweep = sweepOf(FILE);
const csv = (directory, name) => parse(readFileSync(join(directory, name)), { columns: true });

describe('resuming', () => {
  it('redoes a run that was interrupted or killed, from an empty folder, and no finished one', async () => {
    const out = scratchFolder();
    const statuses = ['passed', 'failed', 'interrupted'];
    await fillFolder(sweep, out, () => ({ status: statuses.shift() }));
    mkdirSync(join(out, '02-ring-8-r2'));
    writeFileSync(join(out, '02-ring-8-r2', 'events.jsonl'), '{"half":');

    const again = await fillFolder(sweep, out);
    expect(again.map((path) => basename(path))).toEqual([
      '01-ring-4-r2',
      '02-ring-8-r2',
      '01-ring-4-r3',
      '02-ring-8-r3',
    ]);
    expect(existsSync(join(out, '02-ring-8-r2', 'events.jsonl'))).toBe(false);
    expect(await fillFolder(sweep, out)).toEqual([]);
  });

  it('adds repetitions, and keeps them in a later command that asks for fewer', async () => {
    const out = scratchFolder();
    await fillFolder(sweep, out);
    expect(await fillFolder(sweep, out, undefined, { selection: { repetitions: 4 } })).toHaveLength(2);
    await fillFolder(sweep, out);
    expect((await readSweep([out])).runs).toHaveLength(8);
  });

  it('refuses a changed file, another backend, a second writer and a folder of other things', () => {
    const out = scratchFolder();
    const request = { out, command: 'ibctl' };
    const first = openFolder(sweep, { ...request, backend: 'docker' });
    expect(() => openFolder(sweep, request)).toThrow(/another ibctl is writing/);
    first.close();
    expect(() => openFolder(sweepOf(`${FILE}\ntimeout: 5s`), request)).toThrow(/other cases or settings/);
    expect(() => openFolder(sweep, { ...request, backend: 'netns' })).toThrow(/begun with --backend docker/);
    const resumed = openFolder(sweep, request);
    expect(earlierSweep(resumed.directory).backend).toBe('docker');
    resumed.close();

    const thesis = scratchFolder();
    writeFileSync(join(thesis, 'chapter.tex'), '');
    expect(() => openFolder(sweep, { ...request, out: thesis })).toThrow(/not empty/);
    expect(readdirSync(thesis)).toEqual(['chapter.tex']);
  });

  it('goes past a case that the machine refuses, and leaves it to be made later', async () => {
    const out = scratchFolder();
    const refuseLarge = ({ topology }, directory) => {
      if (topology.name === 'ring-4') return {};
      writeResult(directory, madeUpResult({ status: 'error' }));
      throw new MachineError('too little memory');
    };
    await expect(fillFolder(sweep, out, refuseLarge)).rejects.toThrow('too little memory');
    const { runs, missing } = await readSweep([out]);
    expect([runs.length, missing.length]).toEqual([3, 3]);
    expect(await fillFolder(sweep, out)).toHaveLength(3);
  });

  it('names a full disk, and records no failure for it', async () => {
    const out = scratchFolder();
    const filling = fillFolder(sweep, out, () => writeFileSync('/dev/full', 'a log'));
    await expect(filling).rejects.toThrow(MachineError);
    await expect(filling).rejects.toThrow(/the disk is full/);
    expect((await readSweep([out])).runs).toEqual([]);
  });

  it('counts earlier runs as done, and ends with no time left', async () => {
    const out = scratchFolder();
    await fillFolder(sweep, out, undefined, { selection: { repetitions: 2 } });
    const seen = [];
    await fillFolder(sweep, out, undefined, { onRunEnd: ({ done, leftMs }) => seen.push([done, leftMs > 0]) });
    expect(seen).toEqual([
      [5, true],
      [6, false],
    ]);
  });
});

describe('repetitions of one part', () => {
  it('leave the plan of the other parts as it was', async () => {
    const out = scratchFolder();
    const parted = sweepOf('parts: {close: {topology: ring-4}, clear: {topology: ring-8}}');
    await fillFolder(parted, out, undefined, { selection: { parts: ['close'], repetitions: 4 } });
    const { runs, missing } = await readSweep([out]);
    expect([runs.length, missing.map(({ id }) => id)]).toEqual([4, [expect.stringMatching(/^02.*r1$/)]]);
  });
});

describe('host-bound runs', () => {
  const environment = (hostBound) => ({ environment: { hostBound, slowdown: 2 } });

  it('stay in the folder, until they are asked for again', async () => {
    const out = scratchFolder();
    await fillFolder(sweep, out, ({ topology }) => environment(topology.name === 'ring-8'));
    expect(await fillFolder(sweep, out)).toEqual([]);
    const again = await fillFolder(sweep, out, undefined, { redoHostBound: true });
    expect(again.map((path) => basename(path))).toEqual(['02-ring-8-r1', '02-ring-8-r2', '02-ring-8-r3']);
  });

  it('are made again alone if they had run beside others', async () => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const out = scratchFolder();
    const company = [];
    let running = 0;
    const minuteLong = async (_, directory) => {
      company.push(running++);
      await new Promise((resolve) => setTimeout(resolve, 60_000));
      return environment(running-- > 1 && directory.endsWith('ring-8-r1'));
    };
    const filling = fillFolder(sweep, out, minuteLong, { jobs: 3 });
    await vi.runAllTimersAsync();
    expect((await filling).slice(6).map((path) => basename(path))).toEqual(['02-ring-8-r1']);
    expect([Math.max(...company), company.at(-1)]).toEqual([2, 0]);
    const { runs } = await readSweep([out]);
    expect(runs.map(({ result }) => result.environment.hostBound)).toEqual(Array(6).fill(false));
  });

  it('are forestalled: no lab starts beside another while the host is busy', async () => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    const [begin, starts] = [Date.now(), []];
    const minuteLong = async () => {
      starts.push(Date.now() - begin);
      await pause(60_000);
      return environment(false);
    };
    const hasRoom = () => pause(1000).then(() => Date.now() - begin >= 100_000);
    const filling = fillFolder(sweep, scratchFolder(), minuteLong, { jobs: 3, hasRoom });
    await vi.runAllTimersAsync();
    await filling;
    expect(starts.slice(0, 3)).toEqual([0, 60_000, 100_000]);
  });
});

describe('shards', () => {
  const shard = async (index, of = sweep) => {
    const out = scratchFolder();
    await fillFolder(of, out, undefined, { selection: { shard: { index, count: 2 } } });
    return out;
  };

  it('merge into the whole sweep, and one alone says what it lacks', async () => {
    const [first, second] = [await shard(1), await shard(2)];
    expect((await readSweep([first])).missing).toHaveLength(3);
    const merged = await readSweep([second, first, first]);
    expect(merged.runs.map(({ repetition }) => repetition)).toEqual([1, 2, 3, 1, 2, 3]);
    expect(merged.missing).toEqual([]);
  });

  it('do not merge with another sweep, or with a second making of the same runs', async () => {
    await expect(readSweep([await shard(1), await shard(2, sweepOf(`${FILE}\nseed: 5`))])).rejects.toThrow(
      /another sweep/,
    );
    await expect(readSweep([await shard(1), await shard(1)])).rejects.toThrow(/also made in/);
  });
});

describe('the tables', () => {
  async function tables() {
    const [out, merged] = [scratchFolder(), scratchFolder()];
    const times = [100, 200, 600];
    const named = sweepOf('repetitions: 3\nmatrix: {site: {good: {topology: ring-4}, "=1+1 <b>": {topology: ring-8}}}');
    await fillFolder(named, out, ({ topology }, directory) =>
      topology.name === 'ring-4'
        ? { metrics: { gbctMs: times.shift(), scheme: { ownMs: 1 } }, events: [{ atMs: 9, outageMs: 4 }] }
        : { status: 'failed', reason: `S3 <stuck> \u001b& "lost"; see ${directory}/logs` },
    );
    await writeSweepTables(await readSweep([out]), merged);
    return { out, merged };
  }

  it('keep failed runs, with empty cells for what was not measured', async () => {
    const rows = csv((await tables()).merged, 'runs.csv');
    expect(rows).toHaveLength(6);
    expect(rows[0]).toMatchObject({ gbctMs: '100', textMs: '', 'scheme.ownMs': '1', 'events.0.outageMs': '4' });
    expect(rows[3]).toMatchObject({ site: "'=1+1 <b>", status: 'failed', gbctMs: '' });
    expect(rows[3].reason).toMatch(/; see 02-1-1-b-ring-8-r1\/logs$/);
  });

  it('give each run its factor, verdict and commit, also where the matrix varies the factor', async () => {
    const out = scratchFolder();
    const environment = { hostBound: true, slowdown: 4, revision: 'abc1234' };
    await fillFolder(sweepOf('topology: ring-4\nmatrix: {slowdown: [auto]}'), out, () => ({ environment }));
    const merged = scratchFolder();
    await writeSweepTables(await readSweep([out]), merged);
    expect(csv(merged, 'runs.csv')).toMatchObject([
      { slowdown: 'auto', 'environment.slowdown': '4', hostBound: 'true', revision: 'abc1234' },
    ]);
    expect(csv(merged, 'summary.csv')).toMatchObject([{ hostBoundRuns: '1', minSlowdown: '4', maxSlowdown: '4' }]);
    expect(await readSamples(merged)).toMatchObject([environment]);
    expect(csv((await tables()).merged, 'runs.csv')[0]).toMatchObject({ hostBound: '', slowdown: '', revision: '' });
  });

  it('summarise each case, even one that measured nothing', async () => {
    const rows = csv((await tables()).merged, 'summary.csv');
    expect(rows[0]).toMatchObject({ metric: 'gbctMs', n: '3', mean: '300', median: '200', sd: '264.575', failed: '0' });
    expect(Number(rows[0].ci95High)).toBeCloseTo(300 + (4.302653 * 264.5751) / Math.sqrt(3), 1);
    expect(rows.at(-1)).toMatchObject({ runs: '3', failed: '3', n: '0', mean: '' });
  });

  it('give JUnit a test for each run', async () => {
    const xml = readFileSync(join((await tables()).merged, 'junit.xml'), 'utf8');
    const { testsuite } = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' }).parse(
      xml,
      true,
    ).testsuites;
    expect(testsuite).toMatchObject({ tests: '6', failures: '3', errors: '0', skipped: '0' });
    expect(testsuite.testcase[3].failure.message).toContain('S3 <stuck>  & "lost"');
  });

  it('tell a comparison the same as the runs do', async () => {
    const { out, merged } = await tables();
    expect(await readSamples(merged)).toEqual((await readSamples(out)).map((sample) => ({ ...sample, machine: null })));
  });
});
