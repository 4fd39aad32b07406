import type { GuestStatus } from './status.js';

/** One sighting could be a thread that had just woken, or a page that was read while it was being written. */
const LEAST_SIGHTINGS = 5;

export type Standstill = { readonly node: string; readonly program: string } | 'kernel';

/** Finds what keeps the lab's clock from moving. It counts looks and not time, so a host that was suspended blames no program. */
export class SpinWatch {
  private looks = 0;
  private readonly threads = new Map<number, { steps: number; since: number; sightings: number }>();
  private kernel = { state: '', since: 0 };

  constructor(private readonly patienceInLooks: number) {}

  look({ running, ...rest }: GuestStatus): Standstill | undefined {
    const look = ++this.looks;
    // Frames that circle keep the kernel busy for long, but then it is at work.
    const state = JSON.stringify(rest);
    if (running || state !== this.kernel.state) this.kernel = { state, since: look };
    if (!running) return look - this.kernel.since >= this.patienceInLooks ? 'kernel' : undefined;

    const { thread, steps, node, program } = running;
    const known = this.threads.get(thread);
    const seen = known?.steps === steps ? known : { steps, since: look, sightings: 0 };
    this.threads.set(thread, seen);
    const spins = ++seen.sightings >= LEAST_SIGHTINGS && look - seen.since >= this.patienceInLooks;
    return spins ? { node, program } : undefined;
  }
}
