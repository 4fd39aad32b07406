import { expect, onTestFinished } from 'vitest';
import { saveEnding } from '../orchestrator/run/ending.js';
import { realTimeExperiment } from '../orchestrator/run/real-time.js';
import { scenarioFolder } from './scenario-folder.js';

/** An experiment that lasts as long as the test, for looking into its nodes while it runs. */
export function experimentWith(keys, onProgress?) {
  const { scenario, directory, records } = scenarioFolder(keys);
  const experiment = realTimeExperiment(scenario, { directory, onProgress });
  let result: Promise<unknown> | undefined;
  const finish = () => (result ??= experiment.finish().then((ending) => saveEnding(directory, ending)));
  // These hooks run last to first, so the folder is still there.
  onTestFinished(async () => {
    await finish();
  });
  return {
    experiment,
    finish,
    /** The lines of events.jsonl, once finished. */
    records,
    async shell(node, command) {
      const { exitCode, stdout, stderr } = await experiment.lab.exec(node, ['sh', '-c', command]);
      expect(exitCode, stderr).toBe(0);
      return stdout;
    },
  };
}
