import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { LabClient } from './client.js';
import { register } from './registry.js';

test('a lab whose process never answers is given up, with the mend', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'ibctl-'));
  vi.stubEnv('IBCTL_RUNTIME_DIR', folder);
  const { server } = await register('mute', 'scenario');
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => {
    vi.useRealTimers();
    vi.unstubAllEnvs();
    server.close();
    rmSync(folder, { recursive: true });
  });
  const refusal = expect(new LabClient('mute').down()).rejects.toThrow(/mute has not answered for 30 s.*lab down/);
  const [socket] = await once(server, 'connection');
  await once(socket, 'data');
  await vi.advanceTimersByTimeAsync(30_000);
  await refusal;
});
