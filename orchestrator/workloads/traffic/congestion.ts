import { measurePair, type ProbeTimes } from '../../measuring/probes/outcome.js';

/**
 * The longest gap in the probes that wait in the links' queues, while those that pass the queues by still arrive. The
 * path is there at such a time, so the queues are to blame.
 */
export function congestionMs(queued: ProbeTimes, pastQueues: ProbeTimes, chanceOfLoss: number): number {
  const hadPath = (atMs: number) => {
    const before = pastQueues.sentAtMs.findLastIndex((sentAt) => sentAt <= atMs);
    return [before, before + 1].every((number) => pastQueues.firstAnswerAtMs.has(number));
  };
  const firstAnswerAtMs = new Map(queued.firstAnswerAtMs);
  for (const [number, sentAt] of queued.sentAtMs.entries())
    if (!firstAnswerAtMs.has(number) && !hadPath(sentAt)) firstAnswerAtMs.set(number, sentAt);
  return measurePair('', { sentAtMs: queued.sentAtMs, firstAnswerAtMs }, chanceOfLoss).outageMs;
}
