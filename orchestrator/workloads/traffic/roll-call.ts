import type { BuiltinContext } from '../../control-planes/builtin/context.js';
import { RunFailure } from '../../run/outcomes.js';
import { listOf } from '../../run/wording.js';
import { burstOf, bySender, type Flow, nameOf, targetOf } from './flows.js';
import type { Hosts } from './hosts.js';

/** All hosts together. More would take the CPU that BFD needs. */
const BURSTS_PER_SECOND = 600;
const ANSWER_MS = 300;

/** Resolves with whether the condition came true in time. */
export async function within(context: BuiltinContext, timeoutMs: number, condition: () => boolean): Promise<boolean> {
  const over = AbortSignal.timeout(Math.ceil(timeoutMs));
  over.onabort = () => context.watch.poke();
  await context.watch.until(() => (condition() || over.aborted ? undefined : 'waiting'), 2 * timeoutMs + 1000, String);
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
    await within(context, ANSWER_MS, () => calls.every(({ own, trace }) => trace.firstAnswerAtMs.size === own.length));
    for (const { own, trace } of calls) {
      hosts.forget(trace);
      for (const flow of own.filter((_, number) => trace.firstAnswerAtMs.has(number))) delivered.add(flow);
    }
  }
}
