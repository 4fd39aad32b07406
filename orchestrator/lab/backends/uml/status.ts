/** The page that the lab's kernel keeps up to date for the host. kernel/patches has its layout. */
export interface GuestStatus {
  readonly nowMs: number;
  readonly counts: Record<'systemCalls' | 'pageFaults' | 'processes' | 'frames', number>;
  /** The thread that is computing, unless the kernel itself is. `steps` goes up whenever it waits or does any I/O. */
  readonly running?: {
    readonly thread: number;
    readonly steps: number;
    readonly program: string;
    readonly node: string;
  };
}

export const STATUS_BYTES = 4096;

export function decodeStatus(page: Buffer): GuestStatus {
  const word = (index: number) => Number(page.readBigUInt64LE(8 * index));
  const text = (from: number, length: number) => page.toString('utf8', from, from + length).replace(/\0.*/s, '');
  return {
    nowMs: word(0) / 1e6,
    counts: { systemCalls: word(1), pageFaults: word(2), processes: word(3), frames: word(4) },
    ...(word(5) > 0 && { running: { thread: word(5), steps: word(6), program: text(56, 16), node: text(72, 64) } }),
  };
}
