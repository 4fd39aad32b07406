import { linkKey } from '../../../protocols/control-plane.js';
import type { Intent, LogRecord, Settled } from '../../../protocols/controller-log.js';

export interface ReplicaState {
  /** Undefined until it has joined a majority once. */
  leader?: string | null;
  term: number;
  /** When each connected switch was last known to answer, by switch id. */
  readonly sessions: Map<string, number>;
  /** Present while it leads and has nothing left to do. */
  settled?: Settled;
  /** Present while it is inside a member of a user's scheme. */
  calling?: { readonly member: string; readonly since: number };
}

/** What the controllers' logs say, folded into the present. */
export class ControlPlaneState {
  /** Every record but the bulky and the periodic ones. */
  readonly history: LogRecord[] = [];
  readonly intents = new Map<string, Intent>();
  /** The switches that a leader has written to since it last told their intents, as it does when it settles or steps down. */
  readonly rewritten = new Set<string>();
  /** By `linkKey`. */
  readonly linksEverFound = new Set<string>();
  /** Goes up with everything that may change a table. */
  revision = 0;
  /** When any replica first observed a switch, or the scheme started its own clock. */
  origin: number | undefined;
  /** By domain. */
  readonly lastSettled = new Map<number, Settled>();
  private readonly replicas = new Map<string, ReplicaState>();

  constructor(private readonly domainOf: (controller: string) => number) {}

  replica(name: string): ReplicaState {
    const state = this.replicas.get(name) ?? { term: 0, sessions: new Map() };
    this.replicas.set(name, state);
    return state;
  }

  /** The replica that says it leads, in the latest term. */
  leader(among?: readonly string[]): string | null {
    const leading = [...this.replicas].filter(
      ([name, { leader }]) => leader === name && (among?.includes(name) ?? true),
    );
    return leading.sort(([, one], [, other]) => other.term - one.term)[0]?.[0] ?? null;
  }

  forgetReplica(name: string): void {
    this.replicas.delete(name);
  }

  /** For a switch that lost power: its sessions are over, whether or not the controllers have noticed. */
  forgetSwitch(id: string): void {
    for (const { sessions } of this.replicas.values()) sessions.delete(id);
    this.intents.delete(id);
  }

  take(record: LogRecord): void {
    const replica = this.replica(record.controller);
    switch (record.event) {
      case 'roll-call':
        for (const id of record.answered) {
          const before = replica.sessions.get(id);
          if (before !== undefined) replica.sessions.set(id, Math.max(before, record.calledAt));
        }
        return;
      case 'heartbeat':
        return;
      case 'calling':
        replica.calling = record.member === null ? undefined : { member: record.member, since: record.at };
        return;
      case 'intent':
        this.intents.set(record.switch, record);
        return;
      case 'left-unfinished':
        // A successor's word counts for more, and a switch that has lost power holds none of this.
        if (this.leader() !== record.controller) return;
        for (const intent of record.intents.filter((each) => this.intents.has(each.switch))) {
          this.intents.set(intent.switch, intent);
          this.rewritten.delete(intent.switch);
        }
        return;
      case 'settled':
        replica.settled = record;
        for (const id of record.switches) this.rewritten.delete(id);
        this.lastSettled.set(this.domainOf(record.controller), record);
        return;
      case 'leading':
      case 'following':
        replica.leader = record.event === 'leading' ? record.controller : record.leader;
        replica.term = record.term;
        replica.settled = undefined;
        this.revision++;
        break;
      case 'observed':
      case 'clock-start':
        // The replicas' logs do not arrive in step.
        this.origin = Math.min(this.origin ?? Infinity, record.at);
        break;
      case 'rules-installed':
        if (replica.leader === record.controller) this.rewritten.add(record.switch);
        break;
      case 'link-found':
        this.linksEverFound.add(linkKey(record.link));
        break;
      case 'unsettled':
        replica.settled = undefined;
        this.revision++;
        break;
      case 'session-up':
        replica.sessions.set(record.switch, record.at);
        break;
      case 'session-down':
        replica.sessions.delete(record.switch);
        break;
    }
    this.history.push(record);
  }
}
