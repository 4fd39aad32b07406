import type { Rule } from '../../protocols/openflow/rule.js';
import type { Timers } from '../../protocols/timers.js';
import { Cookie, Plan } from '../../schemes/plan.js';
import type { EventLog } from '../event-log.js';
import type { Session } from '../openflow/session.js';
import { type Change, CLEAN_UP, emptyPlan, type HeldTables } from './held-tables.js';
import type { Written } from './intent-log.js';
import { farthestFirst, framesFor, LARGEST_WRITE, sendThroughWindow, type Write } from './window.js';

const DATA_COOKIES: readonly number[] = [Cookie.data, Cookie.protection];

export type Channel = Pick<Session, 'id' | 'roundTripMs' | 'bytesSent' | 'send' | 'ask'>;

interface ManagedSwitch {
  readonly channel: Channel;
  readonly held: HeldTables;
  /** What the present plan still asks of it, in order. */
  changes: Change[];
  /** How many of the batches that it was sent are not in force yet. */
  pendingBatches: number;
  /** Settles when the last of them is, or the switch is gone. */
  inForce: Promise<void>;
}

function takeStep({ changes }: ManagedSwitch, step: number, most: number): Change[] {
  const later = changes.findIndex((change) => change.step > step);
  return changes.splice(0, Math.min(most, later < 0 ? changes.length : later));
}

/**
 * Brings the switches' tables to the latest plan, step by step, with one write and one barrier a switch and step.
 *
 * A barrier's reply says that the tables have changed, while frames still follow the switch's flow cache. OpenFlow has
 * no message for the moment when that has caught up, so a write is *in force* `timers.flowCache` after its reply. Whatever
 * depends on a rule waits for that here, and nowhere else.
 */
export class Reconciler {
  /** The switches whose tables it has read or changed. Whoever has told their intents may clear it. */
  readonly written = new Map<string, Written>();
  private readonly switches = new Map<string, ManagedSwitch>();
  private plan = new Plan();
  /** Planned switches with a batch that is not in force. One without a session is among them, until it is back or out of the plan. */
  private awaited = new Set<string>();
  /** The step that is going out, while the window holds some of it back. */
  private writes: Generator<Write> | undefined;
  private pause = { afterStep: 0, until: 0 };
  /** When no frame is left on the paths that the last change has replaced. */
  private drainedAt = 0;
  private resumption: NodeJS.Timeout | undefined;

  constructor(
    private readonly timers: Pick<Timers, 'flowCache' | 'drain'>,
    private readonly log: EventLog,
    private readonly onIdle: () => void,
  ) {}

  get idle(): boolean {
    return this.awaited.size === 0 && [...this.switches.values()].every(({ changes }) => changes.length === 0);
  }

  manage(channel: Channel, held: HeldTables): void {
    const wanted = this.plan.switches.get(channel.id);
    this.release(channel.id);
    this.written.set(channel.id, { held, unconfirmed: 0 });
    const changes = wanted ? held.changesFor(wanted) : [];
    const managed = { channel, held, changes, pendingBatches: 0, inForce: Promise.resolve() };
    this.switches.set(channel.id, managed);
    this.awaited.delete(channel.id);
    this.dropWrites();
    this.sendUrgent(managed);
    this.advance();
  }

  release(switchId: string): void {
    this.switches.delete(switchId);
    if (this.plan.switches.has(switchId)) this.awaited.add(switchId);
  }

  /** Takes the place of the plan before, however far that had come. */
  apply(plan: Plan): void {
    this.plan = plan;
    this.dropWrites();
    this.awaited = new Set([...plan.switches.keys()].filter((id) => this.switches.get(id)?.pendingBatches !== 0));
    for (const [id, managed] of this.switches) {
      const wanted = plan.switches.get(id);
      managed.changes = wanted ? managed.held.changesFor(wanted) : [];
      this.sendUrgent(managed);
    }
    this.advance();
  }

  /** Resolves when all that the switch was sent so far is in force, or the switch is gone. */
  async inForce(switchId: string): Promise<void> {
    await this.switches.get(switchId)?.inForce;
  }

  /** Resolves when its fast-failover groups, if it has any, follow a port's change that the switch has just reported. */
  async failedOver(switchId: string): Promise<void> {
    if (this.switches.get(switchId)?.held.failsOver) await this.cacheFollows();
  }

  /** Removes all of the controller's entries from a switch that is in no plan, once it holds `instead`. */
  async wipe(channel: Channel, held: HeldTables, instead: readonly Rule[] = []): Promise<void> {
    const changes = held.changesFor({ ...emptyPlan, rules: [...instead] });
    if (changes.length > 0) await this.write(channel, held, changes).then(() => this.cacheFollows());
  }

  stop(): void {
    this.dropWrites();
    this.switches.clear();
  }

  private advance(): void {
    if (this.awaited.size > 0 || this.writes) return;
    const next = Math.min(...[...this.switches.values()].map(({ changes }) => changes[0]?.step ?? Infinity));
    const pausedUntil = next > this.pause.afterStep ? this.pause.until : 0;
    const pauseMs =
      Math.max(pausedUntil, next === CLEAN_UP && this.removesDataPath() ? this.drainedAt : 0) - performance.now();
    clearTimeout(this.resumption);
    if (next === Infinity) this.onIdle();
    else if (pauseMs > 0) this.resumption = setTimeout(() => this.advance(), pauseMs);
    else {
      this.writes = this.writesOf(next);
      void sendThroughWindow(this.writes);
    }
  }

  /** Data may wait in queues for long, and has no TCP of ours to repeat it. */
  private removesDataPath(): boolean {
    const isPath = ({ request }: Change) => request.type === 'flow-mod' && DATA_COOKIES.includes(request.rule.cookie);
    return this.plan.dataRoutes.length > 0 && [...this.switches.values()].some(({ changes }) => changes.some(isPath));
  }

  private *writesOf(step: number): Generator<Write> {
    for (const managed of [...this.switches.values()].sort((a, b) => farthestFirst(a.channel, b.channel))) {
      if (this.switches.get(managed.channel.id) !== managed) continue;
      while ((managed.changes[0]?.step ?? Infinity) <= step) {
        // A failure on a ring outdates thousands of rules, and nothing depends on their going together.
        const batch = takeStep(managed, step, step === CLEAN_UP ? LARGEST_WRITE : Infinity);
        const before = managed.channel.bytesSent;
        const answered = this.sendBatch(managed, step, batch);
        yield { frames: framesFor(managed.channel.bytesSent - before), answered };
      }
    }
    this.writes = undefined;
    if (this.awaited.size === 0) this.advance();
  }

  private dropWrites(): void {
    this.writes?.return(undefined);
    this.writes = undefined;
    clearTimeout(this.resumption);
  }

  /** Step 0 waits for no other switch, not even for room in the window: that switch may be out of reach. */
  private sendUrgent(managed: ManagedSwitch): void {
    const batch = takeStep(managed, 0, Infinity);
    if (batch.length > 0) void this.sendBatch(managed, 0, batch);
  }

  /** Settles with the switch's answer, which makes room in the window. */
  private sendBatch(managed: ManagedSwitch, step: number, batch: readonly Change[]): Promise<void> {
    const pauseMs = this.plan.pausesMs.get(step);
    managed.pendingBatches++;
    this.awaited.add(managed.channel.id);
    const answered = this.write(managed.channel, managed.held, batch);
    managed.inForce = answered.then(
      async () => {
        await this.cacheFollows();
        if (pauseMs) this.pause = { afterStep: step, until: Math.max(this.pause.until, performance.now() + pauseMs) };
        if (step !== CLEAN_UP) this.drainedAt = performance.now() + this.timers.drain;
        if (--managed.pendingBatches > 0 || this.switches.get(managed.channel.id) !== managed) return;
        this.awaited.delete(managed.channel.id);
        this.advance();
      },
      // The session has ended, and the next one starts by reading the tables.
      () => {},
    );
    return answered;
  }

  private cacheFollows(): Promise<void> {
    return new Promise((resolve) => setTimeout(resolve, this.timers.flowCache));
  }

  private async write(channel: Channel, held: HeldTables, batch: readonly Change[]): Promise<void> {
    const before = this.written.get(channel.id);
    const written = before?.held === held ? before : { held, unconfirmed: 0 };
    this.written.set(channel.id, written);
    written.unconfirmed += batch.length;
    for (const change of batch) {
      channel.send(change.request);
      change.record();
    }
    await channel.ask({ type: 'barrier-request' }, 'barrier-reply');
    written.unconfirmed -= batch.length;
    const removed = batch.filter(({ removes }) => removes).length;
    this.log({ event: 'rules-installed', switch: channel.id, written: batch.length - removed, removed });
  }
}
