import { fork } from 'node:child_process';
import { join } from 'node:path';
import { InputError } from '../errors.js';
import { packageRoot } from '../installation.js';
import { checkBackend } from '../lab/backends/choose-backend.js';
import type { Progress } from '../run/run-scenario.js';
import { type Ending, failureOf, LabFailure, type Order, type Reply, type StandingLab } from './messages.js';
import { checkLabName } from './registry.js';

const KEEPER = join(packageRoot, 'dist/orchestrator/standing-lab/keeper-main.js');

/** Starts a keeper and follows it until its lab stands, or has ended because it failed or `signal` aborted. */
export function launchLab(
  order: Omit<Order, 'timeOrigin'>,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<{ readonly lab: StandingLab } | Ending> {
  signal.throwIfAborted();
  if (order.backend === 'uml')
    throw new InputError('"lab up" needs a lab in real time. Leave out --backend uml, or name netns or docker.');
  checkBackend(order.scenario, { backend: order.backend, realTimeFor: '"lab up"' });
  const name = order.name === undefined ? undefined : checkLabName(order.name);
  // It shares no stream with us: a script that reads our output would otherwise wait until the lab is down.
  const keeper = fork(KEEPER, { detached: true, stdio: ['ignore', 'ignore', 'ignore', 'ipc'] });
  const tell = (message: Order | 'interrupt' | 'stand') => new Promise((resolve) => keeper.send(message, resolve));
  void tell({ ...order, name, timeOrigin: performance.timeOrigin });
  signal.addEventListener('abort', () => tell('interrupt'));

  return new Promise((resolve, reject) => {
    keeper.on('message', async (reply: Reply) => {
      if (reply.type === 'progress') onProgress(reply.progress);
      if (reply.type === 'failure') reject(failureOf(reply));
      if (reply.type === 'ended') resolve(reply);
      if (reply.type === 'status' && !signal.aborted) {
        await tell('stand');
        if (keeper.connected) keeper.disconnect();
        keeper.unref();
        resolve(reply);
      }
    });
    keeper.on('error', reject);
    keeper.on('close', (code, cause) => reject(new LabFailure(`the lab's process ended early (${cause ?? code})`)));
  });
}
