import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import Docker from 'dockerode';
import { expect, test } from 'vitest';
import { ensureImages } from '../orchestrator/lab/backends/docker/images.js';
import { runScenario } from '../orchestrator/run/run-scenario.js';
import { useDockerEngine } from './docker-engine.js';
import { scenarioFolder } from './scenario-folder.js';
import { PASSED } from './scenario-run.js';

useDockerEngine();

test("under Docker, a controller from the scenario's folder runs in the image that the scenario names, and hosts know each other", async () => {
  // The switches' image has the libraries that the program needs.
  const { ovs: image } = await ensureImages(new Docker());
  const { scenario, directory } = scenarioFolder({
    topology: 'line-2',
    scheme: 'external',
    timeout: '30s',
    hosts: ['S1', 'S2'],
    events: [{ run: { on: 'H1', command: ['ping', '-c1', 'H2'] } }],
    options: { controller: { command: ['./ovs-testcontroller', 'ptcp:6653'], image } },
  });
  copyFileSync('/usr/bin/ovs-testcontroller', join(directory, 'ovs-testcontroller'));
  const result = await runScenario(scenario, { directory, backend: 'docker' });
  expect(result).toMatchObject({ ...PASSED, environment: { backend: 'docker' } });
  expect(result.switches.map(({ sessionMs }) => sessionMs)).toEqual([expect.any(Number), expect.any(Number)]);
});
