const TOLERANCE = { share: 0.1, ms: 50 };

/** A note if the lab and the controller disagree on when the tables last changed. Both count from the same start. */
export function recountNote(stableMs: number | null, coldStartMs: number | null): string | undefined {
  if (stableMs === null || coldStartMs === null) return undefined;
  if (Math.abs(stableMs - coldStartMs) <= Math.max(TOLERANCE.ms, TOLERANCE.share * coldStartMs)) return undefined;
  return (
    'Prefer outside.stableMs to coldStartMs for this run. ' +
    `The lab saw the last change of a table after ${stableMs} ms (outside.stableMs), but the controller reports ` +
    `${coldStartMs} ms (coldStartMs). They should agree within ${100 * TOLERANCE.share}% or ${TOLERANCE.ms} ms.`
  );
}
