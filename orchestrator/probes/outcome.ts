export interface PairOutcome {
  readonly name: string;
  readonly sent: number;
  /** Probes that were never answered. */
  readonly lost: number;
  /**
   * The longest time between the sending of two answered probes with lost ones between them, or up to the last probe
   * if no answer came again. It overstates the true outage by at most two probe intervals, and is 0 when none was lost.
   */
  readonly outageMs: number;
  /** The longest time between two first answers. Unlike `outageMs` it shows delay, and is never far below the interval. */
  readonly longestSilenceMs: number;
  /** The last probe was answered, and the pair was probed to the end. */
  readonly recovered: boolean;
}

/** Both are keyed by probe number. Their clocks may differ. */
export interface ProbeTimes {
  readonly sentAtMs: readonly number[];
  readonly firstAnswerAtMs: ReadonlyMap<number, number>;
}

/** Counts from the first answered probe: the capture may not have been running for those before it. */
export function measurePair(name: string, { sentAtMs, firstAnswerAtMs }: ProbeTimes): PairOutcome {
  const probes = sentAtMs.map((sentAt, number) => ({ sentAt, answeredAt: firstAnswerAtMs.get(number) }));
  const counted = probes.slice(
    Math.max(
      0,
      probes.findIndex((probe) => probe.answeredAt !== undefined),
    ),
  );

  let outageMs = 0;
  let lastGoodAt = counted[0]?.sentAt ?? 0;
  let losing = false;
  for (const { sentAt, answeredAt } of counted) {
    const lost = answeredAt === undefined;
    if (lost || losing) outageMs = Math.max(outageMs, sentAt - lastGoodAt);
    if (!lost) lastGoodAt = sentAt;
    losing = lost;
  }

  const arrivals = counted.flatMap((probe) => probe.answeredAt ?? []).sort((a, b) => a - b);
  return {
    name,
    sent: counted.length,
    lost: counted.length - arrivals.length,
    outageMs,
    longestSilenceMs: arrivals.reduce((longest, at, index) => Math.max(longest, at - (arrivals[index - 1] ?? at)), 0),
    recovered: arrivals.length > 0 && !losing,
  };
}
