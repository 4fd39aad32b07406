import { monotonicMs } from '../../protocols/controller-log.js';
import { idleEchoRounds, masterEchoRounds, type Timers } from '../../protocols/timers.js';
import type { EventLog } from '../event-log.js';
import type { Session } from './session.js';

export type Called = Pick<Session, 'id' | 'silentRounds' | 'ask'>;

/**
 * What a replica's own work in a round asks of a switch.
 * - `following`: nothing, since another replica is its master.
 * - `idle`: nothing, but the master must notice in time if the session dies.
 * - `echo`: an echo request, whose answer tells whether to trust the round's LLDP.
 * - `proven`: no echo request. Its LLDP showed in the last round that the session works, and is to do so again.
 * - `held-back`: no traffic at all yet.
 */
export type Attention = 'following' | 'idle' | 'echo' | 'proven' | 'held-back';

/**
 * Decides in each round which switches get an echo request. On duplicated paths each one costs five packets, so a session
 * that nothing casts doubt on is asked seldom. Silence is counted in rounds rather than time, so a controller that was
 * itself held up blames no switch.
 */
export class RollCall<Party extends Called> {
  /** The switches that have answered this round's request. */
  answered = new Set<string>();
  /** For each session, the last round in which it was seen to work since the last news. */
  private lastAnswers = new WeakMap<Party, number>();
  /** The rounds for which the master had left a session alone when its silence began. They count towards its timeout. */
  private unaskedRounds = new WeakMap<Party, number>();
  private round = 0;
  private calledAt = monotonicMs();
  private report = () => {};

  constructor(
    private readonly timers: Pick<Timers, 'round' | 'sessionTimeout' | 'idleEcho'>,
    private readonly log: EventLog,
    private readonly onTimeout: (session: Party) => void,
  ) {}

  /** Something has changed in the network, so the next round asks every switch, and each has the whole timeout. */
  alert(): void {
    this.lastAnswers = new WeakMap();
    this.unaskedRounds = new WeakMap();
  }

  call(sessions: readonly Party[], attentionTo: (session: Party) => Attention): void {
    this.report();
    this.round++;
    const proven = sessions.filter((session) => attentionTo(session) === 'proven').map(({ id }) => id);
    if (proven.length > 0) this.log({ event: 'roll-call', calledAt: this.calledAt, answered: proven });
    const called: Party[] = [];
    for (const session of sessions) {
      const attention = attentionTo(session);
      if (attention === 'held-back') continue;
      if (attention === 'proven' && this.lastAnswers.has(session)) this.lastAnswers.set(session, this.round - 1);
      const roundsAgo = this.round - (this.lastAnswers.get(session) ?? -Infinity);
      const period = attention === 'following' ? idleEchoRounds(this.timers) : masterEchoRounds(this.timers);
      if (session.silentRounds === 0)
        this.unaskedRounds.set(session, attention === 'idle' && roundsAgo === period ? period - 1 : 0);
      const asks = attention === 'echo' || session.silentRounds > 0 || roundsAgo >= period;
      if (!asks && attention !== 'proven') continue;
      const silence = session.silentRounds++ + (this.unaskedRounds.get(session) ?? 0);
      if (silence >= this.timers.sessionTimeout / this.timers.round) this.onTimeout(session);
      else if (asks) called.push(session);
    }
    this.ask(called);
  }

  private ask(called: readonly Party[]): void {
    const { lastAnswers, round } = this;
    const [answered, calledAt] = [new Set<string>(), monotonicMs()];
    let reported = called.length === 0;
    const report = () => {
      if (!reported) this.log({ event: 'roll-call', calledAt, answered: [...answered] });
      reported = true;
    };
    this.answered = answered;
    this.calledAt = calledAt;
    this.report = report;
    for (const session of called) {
      const heard = () => {
        lastAnswers.set(session, round);
        this.unaskedRounds.delete(session);
        if (answered.add(session.id).size === called.length) report();
      };
      session.ask({ type: 'echo-request', data: Buffer.alloc(0) }, 'echo-reply').then(heard, () => {});
    }
  }
}
