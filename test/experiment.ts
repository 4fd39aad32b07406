import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { Experiment } from '../orchestrator/run/experiment.js';
import { loadScenario } from '../orchestrator/scenario/load.js';

/** An experiment that lasts as long as the test, for looking into its nodes while it runs. */
export function experimentWith(scenario, onProgress?) {
  const directory = mkdtempSync(join(tmpdir(), 'ibctl-test-'));
  const file = join(directory, 'scenario.yaml');
  writeFileSync(file, JSON.stringify(scenario));
  const experiment = new Experiment(loadScenario(file), { directory, onProgress });
  let result: Promise<unknown> | undefined;
  const finish = () => (result ??= experiment.finish());
  onTestFinished(async () => {
    await finish();
    rmSync(directory, { recursive: true });
  });
  return {
    experiment,
    finish,
    /** The lines of events.jsonl, once finished. */
    records: () =>
      readFileSync(join(directory, 'events.jsonl'), 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    async shell(node, command) {
      const { exitCode, stdout, stderr } = await experiment.lab.exec(node, ['sh', '-c', command]);
      expect(exitCode, stderr).toBe(0);
      return stdout;
    },
  };
}
