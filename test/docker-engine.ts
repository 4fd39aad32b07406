import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { afterAll, beforeAll } from 'vitest';
import { ibctl } from './ibctl.js';

const WITH_DOCKER = fileURLToPath(new URL('../scripts/with-docker', import.meta.url));
const FIRST_BUILD_MS = 900_000;

/** Points this test file at an engine that holds the images: the host's own if it has one, else a private one. */
export function useDockerEngine(): void {
  let stop = async (): Promise<unknown> => undefined;
  beforeAll(async () => {
    if (existsSync('/sys/class/net/docker0')) {
      const { failed, stderr } = await ibctl(['images', 'build']);
      if (failed) throw new Error(String(stderr));
      return;
    }
    const engine = execa(WITH_DOCKER, ['sh', '-c', 'echo "$DOCKER_HOST $IBCTL_BASE_IMAGE" && cat']);
    stop = () => {
      engine.stdin.end();
      return engine;
    };
    const [line] = await Promise.race([once(createInterface({ input: engine.stdout }), 'line'), engine.then(() => [])]);
    [process.env.DOCKER_HOST, process.env.IBCTL_BASE_IMAGE] = line.split(' ');
  }, FIRST_BUILD_MS);
  afterAll(() => stop());
}
