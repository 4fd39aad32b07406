import { setMaxListeners } from 'node:events';
import { EXIT } from './exit.js';

/** npm and sudo pass on a Ctrl-C that the terminal has delivered already. */
const ECHO_MS = 1000;

/** Aborts at Ctrl-C, SIGTERM or a closed terminal, so that the command can save its result. A later one quits at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  // Each of a sweep's labs listens, and past ten Node would warn of a leak.
  setMaxListeners(0, controller.signal);
  let firstAt: number | undefined;
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(name, () => {
      firstAt ??= performance.now();
      if (performance.now() - firstAt > ECHO_MS) process.exit(EXIT.interrupted);
      controller.abort();
    });
  }
  return controller.signal;
}
