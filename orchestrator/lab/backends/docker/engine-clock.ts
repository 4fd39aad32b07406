import { createInterface } from 'node:readline';
import { monotonicMs } from '../../../../protocols/controller-log.js';
import type { RawProcess } from '../backend.js';

/** Prints the monotonic clock whenever it is asked. */
export const CLOCK_PROGRAM = [
  'node',
  '--eval',
  "process.stdin.on('data', () => console.log(Number(process.hrtime.bigint() / 1000n) / 1000))",
];

export interface Clock {
  now(): number;
  stop(): void;
}

const SAMPLES = 10;
/** Two machines' clocks drift apart by up to a tenth of a millisecond each second. */
const RESYNCHRONISE_MS = 2000;

/** Follows the clock of the machine that `responder` runs on, to within half the shortest round trip. */
export async function followClock(responder: RawProcess): Promise<Clock> {
  const readings = createInterface({ input: responder.stdout })[Symbol.asyncIterator]();
  const measure = async () => {
    let best = { offset: 0, error: Number.POSITIVE_INFINITY };
    for (let sample = 0; sample < SAMPLES; sample++) {
      const askedAt = monotonicMs();
      responder.stdin.write('\n');
      const reading = await readings.next();
      if (reading.done) throw new Error("cannot read the clock of the engine's host");
      const error = (monotonicMs() - askedAt) / 2;
      if (error < best.error) best = { offset: Number(reading.value) - (askedAt + error), error };
    }
    return best;
  };

  let { offset, error } = await measure();
  if (Math.abs(offset) <= error) {
    // The engine runs on this kernel, and our own clock is exact.
    responder.stdin.end();
    return { now: monotonicMs, stop() {} };
  }

  const resynchronise = async () => {
    const fresh = await measure().catch(() => undefined);
    if (!fresh) return;
    // A busy machine gives wide bounds, so the offset moves only as far as they force it.
    offset = Math.min(Math.max(offset, fresh.offset - fresh.error), fresh.offset + fresh.error);
    timer.refresh();
  };
  const timer = setTimeout(resynchronise, RESYNCHRONISE_MS).unref();
  let latest = Number.NEGATIVE_INFINITY;
  return {
    now() {
      latest = Math.max(latest, monotonicMs() + offset);
      return latest;
    },
    stop() {
      clearTimeout(timer);
      responder.stdin.end();
    },
  };
}
