import { z } from 'zod';
import { duration } from './duration.js';

const HOUR_MS = 3_600_000;

const timer = (defaultMs: number, minMs: number, meaning: string) =>
  duration(minMs, HOUR_MS).default(defaultMs).describe(meaning);

/** The controller's timers: text such as `500ms` in, milliseconds out. The defaults suit a network as wide as Europe. */
export const timersSchema = z.strictObject({
  round: timer(500, 20, 'How often the leader sends LLDP, and a replica asks a switch that it doubts for an echo.'),
  idleEcho: timer(4000, 20, 'How often a replica asks the other switches for an echo. Counted in whole rounds.'),
  linkTimeout: timer(1500, 20, 'How long no LLDP frame may cross a link in one direction. Counted in whole rounds.'),
  sessionTimeout: timer(3000, 100, 'How long a switch may say nothing on a session. Counted in whole rounds.'),
  reconnect: timer(3000, 100, 'How long the leader waits for a switch to connect, before it plans without it.'),
  flowCache: timer(10, 0, 'How long after a switch has confirmed a rule its flow cache may still forward as before.'),
  drain: timer(200, 0, 'How long the old paths of data flows stay after a change, for the frames that are under way.'),
  betweenPlans: timer(5, 0, 'How long after one plan the leader collects news before it makes the next.'),
  quiet: timer(40, 0, 'How long the leader must have had nothing to do before it calls the network settled.'),
  flapWindow: timer(15_000, 0, 'A link that fails three times within this long is held down.'),
  holdDown: timer(
    2000,
    0,
    'How long a flapping or lossy link must be sound before it is used again. 0s holds none down.',
  ),
  longestHoldDown: timer(
    60_000,
    0,
    'A hold that comes within this long of the last is twice as long, up to this limit.',
  ),
  bfdCheck: timer(
    120,
    40,
    "How long LLDP may take to refute BFD's alarm. Four times as long where paths are protected.",
  ),
  controllerProbe: timer(500, 50, 'The mean time between the ARP requests that show where a controller is attached.'),
  peerHeartbeat: timer(500, 20, 'How often the controllers of two domains prove their channel.'),
});

/** In milliseconds. */
export type Timers = Readonly<z.output<typeof timersSchema>>;

export const DEFAULT_TIMERS: Timers = timersSchema.parse({});

export const idleEchoRounds = ({ idleEcho, round }: Pick<Timers, 'idleEcho' | 'round'>): number =>
  Math.max(1, Math.floor(idleEcho / round));

/** The leader asks soon enough to leave a switch at least a third of `sessionTimeout` for its answer. */
export const masterEchoRounds = (timers: Pick<Timers, 'idleEcho' | 'round' | 'sessionTimeout'>): number =>
  Math.max(1, Math.min(idleEchoRounds(timers), Math.floor((2 * timers.sessionTimeout) / 3 / timers.round)));

/** Several round trips across a continent, and more than one of TCP's retransmissions. */
export const DEFAULT_ELECTION_TIMEOUT_MS = 500;
