import { inTurns } from '../../lab/turns.js';
import { inFlightMs } from '../../measuring/probes/link-effects.js';
import { largest, mean, smallest } from '../../results/figures.js';
import type { EventResult, PingResult } from '../../results/result.js';
import type { Ping } from '../../scenario/change.js';
import type { RunContext } from '../../testbed/context.js';
import type { WiredHost } from '../../testbed/wired-hosts.js';
import { listOf } from '../../wording.js';

/** Beside the links' delay: for ARP, which is repeated once a second, and for a controller to set up the way. */
const FIRST_ANSWER_MS = 2500;
const SENDERS_AT_ONCE = 32;
/** Linux keeps 1024 ARP entries for all namespaces together, unless it is told otherwise. */
const PAIRS_THAT_FILL_ARP = 900;

/** The round trips that BusyBox's ping has printed, without those of copies, and how many copies came. */
export function readAnswers(output: string): { timesMs: number[]; duplicates: number } {
  const answers = [...output.matchAll(/ seq=\d+ .* time=([\d.]+) ms( \(DUP!\))?/g)];
  const timesMs = answers.flatMap(([, ms, copy]) => (copy ? [] : Number(ms)));
  return { timesMs, duplicates: answers.length - timesMs.length };
}

/** Hosts send side by side, and each to one host after another. The first request counts like every other. */
export async function ping(run: RunContext, { from, to, count, intervalMs }: Ping): Promise<PingResult> {
  const { lab, wiring, waiter, scenario } = run;
  const patienceMs = FIRST_ANSWER_MS + inFlightMs([wiring], scenario.traffic);
  const options = ['-c', count, '-i', intervalMs / 1000, '-W', Math.ceil(patienceMs / 1000)].map(String);
  const pingOne = async (sender: WiredHost, target: WiredHost) => {
    const pinging = lab.exec(sender.name, ['busybox', 'ping', ...options, target.ip]);
    const longestMs = lab.clock.realMs(count * intervalMs + 2 * patienceMs);
    const { stdout, stderr } = await waiter.order(`ping from ${sender.name}`, pinging, longestMs);
    // A host without a route to its target has begun, and gets no answer.
    if (!stdout.startsWith('PING')) throw new Error(`${sender.name} cannot run BusyBox's ping: ${stderr.trim()}`);
    return { pair: `${sender.name}-${target.name}`, ...readAnswers(stdout) };
  };

  const hostsCalled = (wanted?: string) => wiring.hosts.filter(({ name }) => name === (wanted ?? name));
  const bySender = new Map(hostsCalled(from).map((sender) => [sender, [] as Awaited<ReturnType<typeof pingOne>>[]]));
  await inTurns(
    [...bySender],
    async ([sender, own]) => {
      for (const target of hostsCalled(to)) if (target !== sender) own.push(await pingOne(sender, target));
    },
    SENDERS_AT_ONCE,
  );
  const pairs = [...bySender.values()].flat();
  const timesMs = pairs.flatMap((pair) => pair.timesMs);
  return {
    sent: count * pairs.length,
    received: timesMs.length,
    minMs: smallest(timesMs),
    meanMs: mean(timesMs),
    maxMs: largest(timesMs),
    duplicates: pairs.reduce((sum, { duplicates }) => sum + duplicates, 0),
    unanswered: pairs.flatMap(({ pair, timesMs }) => (timesMs.length === 0 ? pair : [])),
  };
}

/** A ping without an answer fails nothing, since a controller may mean it so. But nobody must overlook it. */
export function pingNotes(events: readonly EventResult[], backend: string | undefined): string[] {
  return events.flatMap(({ ping, target }, index) => {
    if (!ping?.unanswered.length) return [];
    const mayBeFull = backend !== 'uml' && ping.sent > PAIRS_THAT_FILL_ARP;
    const cause = mayBeFull ? "Try --backend uml, since this machine's ARP table may have been full. " : '';
    const bound = `If every ping must be answered, give events.${index}.ping.received a min under "expect".`;
    return `${cause}${bound} The event "ping ${target}" got no answer for ${listOf(ping.unanswered)}.`;
  });
}
