import { diagnose, type StuckNetwork } from '../measuring/trace/next-frame.js';
import type { FailureResult } from '../results/trace.js';
import { RunFailure } from '../testbed/outcomes.js';
import type { Waiter } from '../testbed/waiter.js';

/** The network did not converge. The message's first line says what was awaited, and the others what a trace found. */
export class Stalled extends RunFailure {
  constructor(
    message: string,
    readonly failure: FailureResult,
  ) {
    super(message);
  }
}

/** Adds to a missed deadline what becomes of the frame that the network is waiting for. */
export async function explainStall(
  { message }: RunFailure,
  network: StuckNetwork & { readonly waiter: Waiter },
  atMs: number,
): Promise<Stalled> {
  try {
    const { sentences = [], trace } = (await network.waiter.order('trace a frame', diagnose(network))) ?? {};
    return new Stalled([message, ...sentences].join('\n'), { atMs, ...(trace && { trace }) });
  } catch (error) {
    return new Stalled(`${message}\nThe next frame could not be traced: ${(error as Error).message}`, { atMs });
  }
}
