import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { loadScenario } from '../../orchestrator/scenario/load.js';
import { ibctl } from '../ibctl.js';

test('a run that misses an expectation fails the soak, and is cut down to a scenario without events', async () => {
  const out = mkdtempSync(join(tmpdir(), 'ibctl-soak-'));
  onTestFinished(() => rmSync(out, { recursive: true }));
  // No bootstrap leaves a switch without rules, so this fails whatever the events are.
  const set = ['controllers=1', 'expect.fto.mean.max=0'].flatMap((each) => ['--set', each]);
  const drawn = ['--seed', '1', '--schemes', 'wave', '--max-switches', '4', '--steps', '2', '--faults', 'link-down'];
  const first = await ibctl(['soak', '--backend', 'uml', '--runs', '1', ...drawn, ...set, '--out', out, '--json']);
  expect(first.exitCode, first.stderr).toBe(1);
  const { runs, settings } = JSON.parse(first.stdout);
  expect(settings.datapaths).toEqual(['kernel', 'userspace']);
  expect(runs).toMatchObject([
    { events: 2, datapath: 'kernel', failure: { kind: 'expectation', events: 0, shrunk: true } },
  ]);
  expect(loadScenario(join(out, runs[0].failure.scenario)).expect).toEqual({ 'fto.mean': { max: 0 } });
  const replayed = await ibctl(['scenario', 'run', join(out, runs[0].failure.scenario), '--out', join(out, 'replay')]);
  expect(replayed.exitCode, replayed.stderr).toBe(1);
  const eventsOf = (folder) => readFileSync(join(out, folder, 'events.jsonl'), 'utf8');
  expect(eventsOf('replay')).toBe(eventsOf(runs[0].failure.folder));

  const resumed = await ibctl(['soak', '--runs', '1', '--out', out]);
  expect(resumed.stdout).toContain('fails with 0 of its 2 events');
  expect(resumed.stderr).not.toContain('1/1');
});
