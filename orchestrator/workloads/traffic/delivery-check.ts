import { inFlightMs } from '../../measuring/probes/link-effects.js';
import { RunFailure } from '../../testbed/outcomes.js';
import { listOf } from '../../wording.js';
import { bySender, type Flow, nameOf, type TrafficContext, targetOf } from './flows.js';
import type { Hosts, Trace } from './hosts.js';

/** All hosts together. All at once would overflow the queues, and new flows the way to the controller. */
const BURSTS_PER_SECOND = 600;
const LONGEST_BURST = 8;
/** Repeats may fill a round up to this many packets. */
const PACKETS_WITH_REPEATS = 120;
/** Long enough for ARP to be repeated twice. */
const TRIAL_MS = 3000;

/** A sender's flows to one host share a path, and are called together. */
function burstOf(flows: readonly Flow[]): number {
  return Math.min(LONGEST_BURST, Math.ceil(flows.length / new Set(flows.map(({ to }) => to)).size));
}

/** A long way over congested links loses most packets, and every round that loses one waits for it. */
function repeatsIn(round: number, missing: number): number {
  return Math.max(1, Math.min(2 ** round, Math.floor(PACKETS_WITH_REPEATS / missing)));
}

interface Call {
  readonly own: readonly Flow[];
  readonly trace: Trace;
}

/** Every round's calls stay open: the full queues of slow links hold a packet for longer than a round. */
class OpenCalls {
  private readonly heard = new Set<Flow>();
  private readonly answersRead = new Map<Call, number>();

  add(calls: readonly Call[]): void {
    for (const call of calls) this.answersRead.set(call, 0);
  }

  unheard(flows: readonly Flow[]): Flow[] {
    for (const [call, read] of this.answersRead) {
      const answers = call.trace.firstAnswerAtMs;
      if (answers.size === read) continue;
      for (const number of answers.keys()) {
        const flow = call.own[number % call.own.length];
        if (flow) this.heard.add(flow);
      }
      this.answersRead.set(call, answers.size);
    }
    return flows.filter((flow) => !this.heard.has(flow));
  }

  get traces(): Trace[] {
    return [...this.answersRead.keys()].map(({ trace }) => trace);
  }
}

/** Resolves with whether the condition came true in time. */
export async function within(context: TrafficContext, timeoutMs: number, condition: () => boolean): Promise<boolean> {
  const { waiter } = context;
  await waiter
    .until(() => (condition() ? undefined : 'waiting'), timeoutMs, String)
    .catch(() => waiter.throwIfStopped());
  return condition();
}

/** Sends packets on the flows that are `missing`, and resolves when they have left. */
async function callRound(context: TrafficContext, hosts: Hosts, missing: readonly Flow[], round: number) {
  const senders = [...bySender(missing)];
  const bursts = senders.reduce((sum, [, own]) => sum + own.length / burstOf(own), 0);
  const durationMs = (1000 * bursts) / BURSTS_PER_SECOND;
  const repeats = repeatsIn(round, missing.length);
  const calls = senders.map(([host, own]) => {
    const burst = burstOf(own);
    const intervalMs = Math.max(1, Math.round((durationMs * burst) / own.length));
    const count = repeats * own.length;
    const trace = hosts.send(host, { targets: own.map(targetOf), intervalMs, burst, count });
    return { own, trace, count, takesMs: (intervalMs * count) / burst };
  });
  const sendingMs = Math.max(...calls.map(({ takesMs }) => takesMs));
  await within(context, 2 * sendingMs, () => calls.every(({ count, trace }) => trace.sentAtMs.length === count));
  return calls;
}

/** The flows that deliver within a few rounds. */
export async function deliveringAmong(context: TrafficContext, hosts: Hosts, flows: readonly Flow[]): Promise<Flow[]> {
  const silent = await silentAt(context.lab.now() + TRIAL_MS, context, hosts, () => flows);
  return flows.filter((flow) => !silent.includes(flow));
}

/**
 * Sends a packet on each flow, and more on those that lost it, until every one has delivered. `flows` is asked anew for
 * each round, as a timed event may cut hosts off meanwhile.
 */
export async function checkDelivery(
  context: TrafficContext,
  hosts: Hosts,
  flows: () => readonly Flow[],
  deadline: number,
  failure: string,
): Promise<void> {
  const missing = await silentAt(deadline, context, hosts, flows);
  if (missing.length === 0) return;
  throw new RunFailure(`${failure}: ${missing.length} flow(s) deliver nothing: ${listOf(missing.map(nameOf))}.`);
}

async function silentAt(deadline: number, context: TrafficContext, hosts: Hosts, flows: () => readonly Flow[]) {
  const calls = new OpenCalls();
  try {
    for (let round = 0; ; round++) {
      const missing = calls.unheard(flows());
      if (missing.length === 0 || (round > 0 && context.lab.now() > deadline)) return missing;
      calls.add(await callRound(context, hosts, missing, round));
      // Without the queues' time, so that rounds stay short. A packet that comes later still counts.
      await within(context, inFlightMs([context.wiring]), () => calls.unheard(missing).length === 0);
    }
  } finally {
    for (const trace of calls.traces) hosts.forget(trace);
  }
}
