import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { runScenario } from '../../orchestrator/run/run-scenario.js';
import { scenarioFolder } from '../scenario-folder.js';
import { PASSED } from '../scenario-run.js';

const folder = fileURLToPath(new URL('soak-failures/', import.meta.url));

test.for(readdirSync(folder))('%s, on which a soak once failed, passes', async (file) => {
  const { scenario, directory } = scenarioFolder(folder + file, []);
  expect(await runScenario(scenario, { directory, backend: 'uml' })).toMatchObject(PASSED);
});
