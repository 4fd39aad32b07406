import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Channel } from './channel.js';
import { LabClient } from './client.js';
import { register } from './registry.js';

const GIVEN_UP = /mute has not answered for 30 s.*lab down/;

/** Plays the keeper of the lab `mute`. The function resolves with the next request, which the test may answer. */
async function keeper() {
  const folder = mkdtempSync(join(tmpdir(), 'ibctl-'));
  vi.stubEnv('IBCTL_RUNTIME_DIR', folder);
  const { server } = await register('mute', 'scenario');
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => {
    vi.useRealTimers();
    vi.unstubAllEnvs();
    server.close();
    rmSync(folder, { recursive: true });
  });
  return async (type) => {
    const [socket] = await once(server, 'connection');
    const channel = new Channel(socket);
    expect(await channel.receive()).toMatchObject({ type });
    return async (reply) => {
      await channel.send(reply);
      // The client hangs up once it has taken the reply.
      await channel.receive();
    };
  };
}

const STATUS = { type: 'status', lab: {} };

/** Begins a step, and leaves it unanswered. */
async function beginStep(next) {
  const first = next('status');
  const outcome = new LabClient('mute').step({ ms: 1, quick: false }, () => {});
  const answerStatus = await first;
  const [answer] = await Promise.all([next('step'), answerStatus(STATUS)]);
  return { outcome, answer };
}

function nextCheck(next) {
  vi.advanceTimersByTime(10_000);
  return next('status');
}

test('a lab whose process never answers is given up, with the mend', async () => {
  const next = await keeper();
  const refusal = expect(new LabClient('mute').down()).rejects.toThrow(GIVEN_UP);
  await next('status');
  vi.advanceTimersByTime(30_000);
  await refusal;
});

test('a command is given up if the process stops answering in the middle of it', async () => {
  const next = await keeper();
  const { outcome } = await beginStep(next);
  await nextCheck(next);
  vi.advanceTimersByTime(30_000);
  await expect(outcome).rejects.toThrow(GIVEN_UP);
  expect(vi.getTimerCount()).toBe(0);
});

test('a command may take as long as it needs while the process answers', async () => {
  const next = await keeper();
  const { outcome, answer } = await beginStep(next);
  for (let check = 0; check < 12; check++) await (await nextCheck(next))(STATUS);
  await answer(STATUS);
  expect(await outcome).toEqual(STATUS.lab);
  expect(vi.getTimerCount()).toBe(0);
});
