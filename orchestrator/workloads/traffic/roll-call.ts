import type { BuiltinContext } from '../../control-planes/builtin/context.js';
import { inFlightMs } from '../../probes/link-effects.js';
import { RunFailure } from '../../run/outcomes.js';
import { listOf } from '../../run/wording.js';
import { bySender, type Flow, nameOf, targetOf } from './flows.js';
import type { Hosts } from './hosts.js';

/** All hosts together. All at once would overflow the queues, and new flows the way to the controller. */
const BURSTS_PER_SECOND = 600;
const LONGEST_BURST = 8;

/** A sender's flows to one host share a path, and are called together. */
function burstOf(flows: readonly Flow[]): number {
  return Math.min(LONGEST_BURST, Math.ceil(flows.length / new Set(flows.map(({ to }) => to)).size));
}

/** Resolves with whether the condition came true in time. */
export async function within(context: BuiltinContext, timeoutMs: number, condition: () => boolean): Promise<boolean> {
  const { watch } = context;
  await watch.until(() => (condition() ? undefined : 'waiting'), timeoutMs, String).catch(() => watch.throwIfStopped());
  return condition();
}

/**
 * Sends a packet on each flow, and again on those that lost it, until every one has delivered. `flows` is asked anew for
 * each round, as a timed event may cut hosts off meanwhile.
 */
export async function rollCall(
  context: BuiltinContext,
  hosts: Hosts,
  flows: () => readonly Flow[],
  deadline: number,
  failure: string,
): Promise<void> {
  const delivered = new Set<Flow>();
  for (let round = 0; ; round++) {
    const missing = flows().filter((flow) => !delivered.has(flow));
    if (missing.length === 0) return;
    if (round > 0 && context.lab.now() > deadline) {
      throw new RunFailure(`${failure}: ${missing.length} flow(s) deliver nothing: ${listOf(missing.map(nameOf))}.`);
    }
    const senders = [...bySender(missing)];
    const bursts = senders.reduce((sum, [, own]) => sum + own.length / burstOf(own), 0);
    const durationMs = (1000 * bursts) / BURSTS_PER_SECOND;
    const calls = senders.map(([host, own]) => {
      const burst = burstOf(own);
      const intervalMs = Math.max(1, Math.round((durationMs * burst) / own.length));
      const trace = hosts.send(host, { targets: own.map(targetOf), intervalMs, burst, count: own.length });
      return { own, trace, takesMs: (intervalMs * own.length) / burst };
    });
    const sendingMs = Math.max(...calls.map(({ takesMs }) => takesMs));
    await within(context, 2 * sendingMs, () => calls.every(({ own, trace }) => trace.sentAtMs.length === own.length));
    await within(context, inFlightMs([context.wiring]), () =>
      calls.every(({ own, trace }) => trace.firstAnswerAtMs.size === own.length),
    );
    for (const { own, trace } of calls) {
      hosts.forget(trace);
      for (const flow of own.filter((_, number) => trace.firstAnswerAtMs.has(number))) delivered.add(flow);
    }
  }
}
