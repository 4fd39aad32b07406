export interface PairOutcome {
  readonly name: string;
  readonly sent: number;
  /** Probes that were never answered, beyond what lossy links explain. */
  readonly lost: number;
  /** The others that were never answered. */
  readonly lostToImpairment: number;
  /**
   * The longest time between the sending of two answered probes with lost ones between them, or up to the last probe
   * if no answer came again. It overstates the true outage by at most two probe intervals, and is 0 when none was lost.
   */
  readonly outageMs: number;
  /** The longest time between two first answers. Unlike `outageMs` it shows delay, and is never far below the interval. */
  readonly longestSilenceMs: number;
  /** The probes did not end in an outage. */
  readonly recovered: boolean;
}

/** Both are keyed by probe number. Their clocks may differ. */
export interface ProbeTimes {
  readonly sentAtMs: readonly number[];
  readonly firstAnswerAtMs: ReadonlyMap<number, number>;
}

/** How often chance may pass for an outage, for one pair in one event. */
const FALSE_OUTAGE_ODDS = 1e-6;

/** The most probes in a row that chance may take from a series, if it takes each with this probability. */
export function longestChanceRun(probability: number, probes: number): number {
  if (probability <= 0) return 0;
  if (probability >= 1) return Infinity;
  return Math.floor(Math.log(FALSE_OUTAGE_ODDS / Math.max(1, probes)) / Math.log(probability));
}

/**
 * Counts from the first answered probe, before which the path may not have been in use. `chanceOfLoss` is the most that
 * lossy links take: shorter runs of lost probes than that explains are no outage.
 */
export function measurePair(name: string, { sentAtMs, firstAnswerAtMs }: ProbeTimes, chanceOfLoss = 0): PairOutcome {
  const first = Math.max(
    0,
    sentAtMs.findIndex((_, number) => firstAnswerAtMs.has(number)),
  );
  const sent = sentAtMs.length - first;
  const explained = longestChanceRun(chanceOfLoss, sent);
  const arrivals: number[] = [];
  let [lost, outageMs, run, lastGoodAt] = [0, 0, 0, sentAtMs[first] ?? 0];
  const endRun = (at: number) => {
    if (run <= explained) return;
    lost += run;
    outageMs = Math.max(outageMs, at - lastGoodAt);
  };
  for (const [offset, sentAt] of sentAtMs.slice(first).entries()) {
    const answeredAt = firstAnswerAtMs.get(first + offset);
    if (answeredAt === undefined) {
      run++;
      continue;
    }
    arrivals.push(answeredAt);
    endRun(sentAt);
    [run, lastGoodAt] = [0, sentAt];
  }
  endRun(sentAtMs.at(-1) ?? 0);

  arrivals.sort((one, other) => one - other);
  return {
    name,
    sent,
    lost,
    lostToImpairment: sent - arrivals.length - lost,
    outageMs,
    longestSilenceMs: arrivals.reduce((longest, at, index) => Math.max(longest, at - (arrivals[index - 1] ?? at)), 0),
    recovered: arrivals.length > 0 && run <= explained,
  };
}

/**
 * The outcomes that give an event its times. A pair that is probed at a longer interval overstates more, so it counts
 * only where it shows something that the finely probed pairs did not.
 */
export function decisive(
  fine: readonly PairOutcome[],
  coarse: readonly PairOutcome[],
  coarseIntervalMs: number,
): PairOutcome[] {
  const worst = (key: 'outageMs' | 'longestSilenceMs') => Math.max(0, ...fine.map((outcome) => outcome[key]));
  const [outageMs, silenceMs] = [worst('outageMs'), worst('longestSilenceMs')];
  const error = 2 * coarseIntervalMs;
  const showsMore = (outcome: PairOutcome) =>
    fine.length === 0 ||
    (outageMs === 0 && outcome.outageMs > 0) ||
    outcome.outageMs - error > outageMs ||
    (outcome.lostToImpairment === 0 && outcome.longestSilenceMs - error > silenceMs);
  return [...fine, ...coarse.filter(showsMore)];
}
