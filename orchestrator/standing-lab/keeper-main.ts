// The process that `lab up` leaves behind. It talks to `lab up` over Node's IPC channel, and to later commands over a socket.
import { once } from 'node:events';
import { claimDirectory } from '../results/folder.js';
import { Keeper } from './keeper.js';
import { failureReply, type Order, type Reply } from './messages.js';
import { register } from './registry.js';

function tell(reply: Reply): Promise<unknown> {
  return new Promise((resolve) => process.send?.(reply, undefined, undefined, resolve));
}

// A lab stays only once `lab up` has said so: if that is interrupted or killed first, nobody knows that the lab exists.
const abandoned = new Promise<void>((resolve) => {
  let stands = false;
  process.on('message', (message) => {
    if (message === 'stand') stands = true;
    if (message === 'interrupt') resolve();
  });
  process.on('disconnect', () => stands || resolve());
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => resolve());
});

async function keep(order: Order): Promise<void> {
  const { name, server } = await register(order.name, order.scenario.name);
  process.on('exit', () => server.close());
  const keeper = new Keeper(name, server, claimDirectory(order.out, order.scenario.name), order);
  void abandoned.then(() => keeper.end());
  // Nobody reads this process's output, so a fault of its own goes into the result.
  process.on('uncaughtException', (error) => keeper.end(error));

  const stands = await keeper
    .start((progress) => void tell({ type: 'progress', progress }))
    .catch(async (error) => {
      keeper.end();
      await Promise.allSettled([keeper.gone()]);
      throw error;
    });
  if (stands) await tell({ type: 'status', lab: keeper.status() });
  else keeper.end();
  await tell({ type: 'ended', ...(await keeper.gone()) });
}

const [order] = await once(process, 'message');
await keep(order).catch((error) => tell(failureReply(error)));
process.exit();
