import type { Wiring } from '../../testbed/wiring.js';
import type { EventMeter } from '../../testbed/workload.js';
import { listOf } from '../../wording.js';
import { ControlProbes } from './control-probes.js';
import { type ComingEvent, FaultProbes, hopsIn, type ProbeContext, probePairs } from './fault-probes.js';
import { type ControlPair, nameOf } from './probe-choice.js';

const REACH_INTERVAL_MS = 100;

function connectedPairs(wiring: Wiring): ControlPair[] {
  const [connected, hops] = [wiring.connectivity(), hopsIn(wiring)];
  return wiring.switches.flatMap((from) =>
    wiring.controllers.flatMap(({ name: to }) =>
      connected(from, to) ? { from, to, paths: [], hops: hops(from, to) } : [],
    ),
  );
}

/** Waits until every switch gets an answer from every controller that it is connected to. All must have an address. */
export async function everyPairAnswers(
  context: ProbeContext,
  openflowPort: number,
  deadline: number,
  failure: string,
): Promise<void> {
  const { lab, wiring, waiter } = context;
  const tier = { pairs: connectedPairs(wiring), intervalMs: REACH_INTERVAL_MS };
  const probes = await ControlProbes.start(lab, probePairs(wiring, tier, openflowPort), () => waiter.poke());
  const waiting = () => {
    const silent = new Set(probes.silentSince(-Infinity));
    // A timed event may cut a pair apart meanwhile.
    const connected = wiring.connectivity();
    const missing = tier.pairs.filter((pair) => silent.has(nameOf(pair)) && connected(pair.from, pair.to));
    return missing.length > 0 ? listOf(missing.map(nameOf)) : undefined;
  };
  await waiter
    .until(waiting, deadline - lab.now(), (missing) => `${failure}: probes go unanswered between ${missing}.`)
    .finally(() => probes.stop(0));
}

/**
 * Probes between switches and controllers whose paths are not known. It has recovered when all pairs answer, also those
 * that the event has brought together.
 */
export async function probeEndToEnd(
  context: ProbeContext,
  event: ComingEvent,
  openflowPort: number,
): Promise<EventMeter> {
  const probes = await FaultProbes.start(context, connectedPairs(context.wiring), event, openflowPort);
  return {
    async recovered(deadline, failure) {
      await probes?.recovered(deadline, failure);
      await everyPairAnswers(context, openflowPort, deadline, failure);
    },
    stop: async () => (await probes?.stop()) ?? {},
  };
}
