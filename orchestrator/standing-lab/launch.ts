import { fork } from 'node:child_process';
import { join } from 'node:path';
import { InputError } from '../errors.js';
import { packageRoot } from '../installation.js';
import { checkBackend, choosesUml } from '../lab/backends/choose-backend.js';
import type { Progress } from '../run/run-scenario.js';
import { keyThatNeedsUml } from '../scenario/keys/lab-keys.js';
import { type Ending, failureOf, LabFailure, type Order, type Reply, type StandingLab } from './messages.js';
import { checkLabName } from './registry.js';

const KEEPER = join(packageRoot, 'dist/orchestrator/standing-lab/keeper-main.js');

/** A lab is in real time unless something asks for uml. */
async function backendFor({ scenario, backend, atMs }: Omit<Order, 'timeOrigin'>): Promise<Order['backend']> {
  if (atMs !== undefined && backend && backend !== 'uml')
    throw new InputError(`--at needs the uml backend, since the clock of ${backend} cannot stop. Leave out --backend.`);
  const chosen = backend ?? (atMs !== undefined || keyThatNeedsUml(scenario) ? 'uml' : undefined);
  if (chosen === 'uml') await choosesUml(scenario, { backend: chosen });
  else checkBackend(scenario, { backend });
  return chosen;
}

/** Starts a keeper and follows it until its lab stands, or has ended because it failed or `signal` aborted. */
export async function launchLab(
  order: Omit<Order, 'timeOrigin'>,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<{ readonly lab: StandingLab } | Ending> {
  const backend = await backendFor(order);
  signal.throwIfAborted();
  const name = order.name === undefined ? undefined : checkLabName(order.name);
  // It shares no stream with us: a script that reads our output would otherwise wait until the lab is down.
  const keeper = fork(KEEPER, {
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    serialization: 'advanced',
  });
  const tell = (message: Order | 'interrupt' | 'stand') => new Promise((resolve) => keeper.send(message, resolve));
  void tell({ ...order, backend, name, timeOrigin: performance.timeOrigin });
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
