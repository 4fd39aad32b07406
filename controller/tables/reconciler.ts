import type { Rule } from '../../protocols/openflow/rule.js';
import { Plan } from '../../schemes/plan.js';
import type { EventLog } from '../event-log.js';
import type { Session } from '../openflow/session.js';
import { type Change, CLEAN_UP, emptyPlan, type HeldTables } from './held-tables.js';

/** A failure on a ring outdates thousands of rules. Removed in one burst, they overflow a switch's receive buffer. */
const REMOVALS_AT_ONCE = 300;

export type Channel = Pick<Session, 'id' | 'send' | 'ask'>;

interface ManagedSwitch {
  readonly channel: Channel;
  readonly held: HeldTables;
  /** What the present plan still asks of it, in order. */
  changes: Change[];
  unconfirmedBatches: number;
  confirmed: (() => void)[];
}

/** Brings the switches' tables to the latest plan, step by step, with one write and one barrier a switch and step. */
export class Reconciler {
  private readonly switches = new Map<string, ManagedSwitch>();
  private plan = new Plan();

  constructor(
    private readonly log: EventLog,
    private readonly onIdle: () => void,
  ) {}

  get idle(): boolean {
    return !this.waiting() && [...this.switches.values()].every(({ changes }) => changes.length === 0);
  }

  manage(channel: Channel, held: HeldTables): void {
    const wanted = this.plan.switches.get(channel.id);
    this.release(channel.id);
    const changes = wanted ? held.changesFor(wanted) : [];
    this.switches.set(channel.id, { channel, held, changes, unconfirmedBatches: 0, confirmed: [] });
    this.advance();
  }

  release(switchId: string): void {
    for (const resolve of this.switches.get(switchId)?.confirmed ?? []) resolve();
    this.switches.delete(switchId);
  }

  /** Takes the place of the plan before, however far that had come. */
  apply(plan: Plan): void {
    this.plan = plan;
    for (const [id, managed] of this.switches) {
      const wanted = plan.switches.get(id);
      managed.changes = wanted ? managed.held.changesFor(wanted) : [];
    }
    this.advance();
  }

  /** Resolves when the switch has confirmed all that it was sent so far, or is gone. */
  async confirmed(switchId: string): Promise<void> {
    const managed = this.switches.get(switchId);
    if (managed?.unconfirmedBatches) await new Promise<void>((resolve) => managed.confirmed.push(resolve));
  }

  /** Removes all of the controller's entries from a switch that is in no plan, once it holds `instead`. */
  async wipe(channel: Channel, held: HeldTables, instead: readonly Rule[] = []): Promise<void> {
    const changes = held.changesFor({ ...emptyPlan, rules: [...instead] });
    if (changes.length > 0) await this.write(channel, changes);
  }

  stop(): void {
    this.switches.clear();
  }

  /** A planned switch without a session holds up the later steps too, until it is back or out of the plan. */
  private waiting(): boolean {
    return [...this.plan.switches.keys()].some((id) => this.switches.get(id)?.unconfirmedBatches !== 0);
  }

  private advance(): void {
    this.sendStep(0);
    if (this.waiting()) return;
    const next = Math.min(...[...this.switches.values()].map(({ changes }) => changes[0]?.step ?? Infinity));
    if (next === Infinity) this.onIdle();
    else this.sendStep(next);
  }

  private sendStep(step: number): void {
    let room = step === 0 ? Infinity : this.plan.switchesAtOnce;
    let removals = step === CLEAN_UP ? REMOVALS_AT_ONCE : Infinity;
    for (const managed of this.switches.values()) {
      if (room === 0 || removals === 0) return;
      const later = managed.changes.findIndex((change) => change.step > step);
      const batch = managed.changes.splice(0, later < 0 ? removals : later);
      if (batch.length === 0) continue;
      removals -= batch.length;
      room--;
      managed.unconfirmedBatches++;
      this.write(managed.channel, batch).then(
        () => {
          if (--managed.unconfirmedBatches > 0) return;
          for (const resolve of managed.confirmed.splice(0)) resolve();
          this.advance();
        },
        // The session has ended, and the next one starts by reading the tables.
        () => {},
      );
    }
  }

  private async write(channel: Channel, batch: readonly Change[]): Promise<void> {
    for (const change of batch) {
      channel.send(change.request);
      change.record();
    }
    await channel.ask({ type: 'barrier-request' }, 'barrier-reply');
    const removed = batch.filter(({ removes }) => removes).length;
    this.log({ event: 'rules-installed', switch: channel.id, written: batch.length - removed, removed });
  }
}
