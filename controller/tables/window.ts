/** About how many entries fit a frame, and so what a write costs however little it holds. */
const ENTRIES_A_FRAME = 10;
/** All that the leader sends crosses its own switch, whose port may buffer only some hundred frames. */
const ENTRIES_IN_FLIGHT = 100 * ENTRIES_A_FRAME;

/** The most that a write should hold, where its entries can be split. */
export const LARGEST_WRITE = 30 * ENTRIES_A_FRAME;

export interface Write {
  readonly entries: number;
  /** Settles when the switch has answered, or is gone. */
  send(): Promise<unknown>;
}

/** Sends writes to many switches as fast as they are answered. It takes the next only when there is room. */
export function sendThroughWindow(writes: Iterator<Write>): Promise<void> {
  return new Promise((resolve) => {
    let inFlight = 0;
    const fill = () => {
      while (inFlight < ENTRIES_IN_FLIGHT) {
        const next = writes.next();
        if (next.done) break;
        const cost = next.value.entries + ENTRIES_A_FRAME;
        inFlight += cost;
        const answered = () => {
          inFlight -= cost;
          fill();
        };
        next.value.send().then(answered, answered);
      }
      if (inFlight === 0) resolve();
    };
    fill();
  });
}
