import { z } from 'zod';
import { monotonicMs } from '../../../protocols/controller-log.js';
import type { ApplicationLeadership } from '../application.js';
import type { Messenger, Topic } from './messenger.js';

const stamp = z.object({ sentAt: z.number() });
const beat: Topic<z.output<typeof stamp>> = { name: 'heartbeat', body: stamp };
const answer: Topic<z.output<typeof stamp>> = { name: 'heartbeat-answer', body: stamp };

const FIRST_RETRY_MS = 10;

/** Proves each channel in both directions: regularly, and on a new route at once and until it is answered. */
export function startHeartbeat(
  messenger: Messenger,
  leadership: Pick<ApplicationLeadership, 'log' | 'signal' | 'timers' | 'random'>,
): void {
  const { log, signal, random } = leadership;
  const periodMs = leadership.timers.peerHeartbeat;
  const timers = new Map<string, NodeJS.Timeout>();
  const unansweredSince = new Map<string, number>();

  const schedule = (peer: string, delayMs: number) => {
    clearTimeout(timers.get(peer));
    timers.set(peer, setTimeout(send, delayMs, peer));
  };
  const send = (peer: string) => {
    const sentAt = monotonicMs();
    if (signal.aborted || !messenger.send(peer, beat, { sentAt })) return;
    const since = unansweredSince.get(peer);
    const retryMs = since === undefined ? Infinity : Math.max(FIRST_RETRY_MS, (sentAt - since) / 4);
    schedule(peer, Math.min(retryMs, periodMs));
  };

  messenger.onRoute((peer) => {
    unansweredSince.set(peer, monotonicMs());
    schedule(peer, 0);
  });
  messenger.receive(beat, (body, peer) => messenger.send(peer, answer, body));
  messenger.receive(answer, ({ sentAt }, peer) => {
    log({ event: 'heartbeat', peer, sentAt });
    if (sentAt < (unansweredSince.get(peer) ?? Infinity)) return;
    unansweredSince.delete(peer);
    // Channels that opened together should not go on beating together.
    schedule(peer, periodMs * random());
  });
}
