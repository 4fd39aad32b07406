/** What one TCP segment carries in an Ethernet frame, less TLS's header. */
const BYTES_A_FRAME = 1420;
/** All that the leader sends crosses its own switch, whose port may buffer only some hundred frames. */
const FRAMES_IN_FLIGHT = 100;

/** The most entries that a write should hold, where they can be split. They take about a quarter of the window. */
export const LARGEST_WRITE = 300;

export interface Write {
  readonly frames: number;
  /** Settles when the switch has answered, or is gone. */
  readonly answered: Promise<unknown>;
}

export const framesFor = (bytes: number): number => Math.ceil(bytes / BYTES_A_FRAME);

/** The order in which to write. A step ends with its last answer, so the writes that wait for room should be the quick ones. */
export const farthestFirst = (a: { roundTripMs: number }, b: { roundTripMs: number }): number =>
  b.roundTripMs - a.roundTripMs;

/** Writes to many switches as fast as they answer. `writes` sends each when it is asked for it, which is when there is room. */
export function sendThroughWindow(writes: Iterator<Write>): Promise<void> {
  return new Promise((resolve) => {
    let inFlight = 0;
    const fill = () => {
      while (inFlight < FRAMES_IN_FLIGHT) {
        const next = writes.next();
        if (next.done) break;
        const { frames, answered } = next.value;
        inFlight += frames;
        const makeRoom = () => {
          inFlight -= frames;
          fill();
        };
        answered.then(makeRoom, makeRoom);
      }
      if (inFlight === 0) resolve();
    };
    fill();
  });
}
