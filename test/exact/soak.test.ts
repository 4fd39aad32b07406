import { mkdtempSync, rmSync } from 'node:fs';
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
  const { runs } = JSON.parse(first.stdout);
  expect(runs).toMatchObject([{ events: 2, failure: { kind: 'expectation', events: 0, shrunk: true } }]);
  expect(loadScenario(join(out, runs[0].failure.scenario)).expect).toEqual({ 'fto.mean': { max: 0 } });
  const verified = await ibctl(['verify', join(out, runs[0].failure.folder)]);
  expect(verified.exitCode, verified.stdout).toBe(0);

  const resumed = await ibctl(['soak', '--runs', '1', '--out', out]);
  expect(resumed.stdout).toContain('fails with 0 of its 2 events');
  expect(resumed.stderr).not.toContain('1/1');
});
