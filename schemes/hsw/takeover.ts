import type { Cancel, Leadership } from '../index.js';
import { placedControllers } from './backbone.js';
import { IN_BAND_OFF, RSTP_OFF } from './commands.js';
import { type Phase, type Progress, phaseOf, progressOf, without } from './progress.js';
import { openPorts } from './rstp-tree.js';
import { Waits } from './waits.js';

const SSH_RETRY_MS = 250;
/** How long a switch with an address may take to connect before the others go on without it. */
const STRAGGLER_MS = 15_000;
/** For the probes to cross the links that RSTP had closed. One that comes later only costs another plan. */
const DISCOVERY_MS = 100;
const RSTP_TIMER = 'rstpTimer';

/** Phase 2: takes forwarding over from in-band mode and RSTP, for all switches that came before the timer ran out. */
export class Takeover {
  private progress: Progress;
  /** The timer of section 6.2, and by their ids the switches that have an address and no session. */
  private readonly waits: Waits;
  private readonly inBand = new Map<string, 'ending' | 'off'>();
  private readonly booted = new Set<string>();
  private readonly rebooted = new Set<string>();
  private underRstp: readonly string[] = [];
  private replicaWait: Cancel | 'over' | undefined;
  private releasing = false;

  constructor(
    private readonly leadership: Leadership,
    private readonly timerMs: number,
  ) {
    this.progress = progressOf(leadership.view());
    this.waits = new Waits(leadership);
    for (const { mac } of leadership.leases()) {
      if (this.phase(mac) !== 'rstp') continue;
      this.booted.add(mac);
      this.waitFor(mac);
    }
    if (this.booted.size > 0) this.runTimer();
  }

  phase(switchId: string): Phase {
    return phaseOf(this.progress, switchId);
  }

  get busy(): boolean {
    return this.releasing || this.leadership.view().switches.some(({ id }) => this.phase(id) !== 'resilient');
  }

  /** A switch has booted. A new one restarts the timer of section 6.2, which waits for more of its kind. */
  expect(switchId: string): void {
    const wasTakenOver = this.phase(switchId) !== 'rstp';
    const missedTakeover = this.booted.has(switchId) && this.progress.resilient.length > 0;
    if (wasTakenOver || missedTakeover) this.rebooted.add(switchId);
    if (wasTakenOver) this.commit(without(this.progress, [switchId]));
    this.booted.add(switchId);
    this.inBand.delete(switchId);
    if (!this.rebooted.has(switchId)) {
      this.waits.cancel(RSTP_TIMER);
      this.runTimer();
    }
    this.waits.cancel(switchId);
    this.waitFor(switchId);
  }

  /** The switch holds its initial rules. */
  async managed(switchId: string): Promise<void> {
    this.waits.cancel(switchId);
    if (this.phase(switchId) === 'rstp' && !this.inBand.has(switchId)) {
      this.inBand.set(switchId, 'ending');
      if (await this.configure(switchId, IN_BAND_OFF, 'in-band-off')) this.inBand.set(switchId, 'off');
      else this.inBand.delete(switchId);
    }
    this.advance();
  }

  /** Takes the next step, if it is due. */
  advance(): void {
    if (this.releasing || this.leadership.signal.aborted) return;
    this.waitForTheLost();
    const isInherited = this.inView('fenced').length > 0;
    if (!isInherited) this.fenceIfDue();
    const fenced = this.inView('fenced');
    if (fenced.length > 0) void this.release(fenced, isInherited);
  }

  /** Only RSTP can lead round a failure over a link that it had closed, since no LLDP has shown that link. */
  private waitForTheLost(): void {
    const present = this.inView('rstp');
    const lost = this.underRstp.filter((id) => this.phase(id) === 'rstp' && !present.includes(id));
    if (this.progress.resilient.length === 0) for (const id of lost) this.waitFor(id);
    this.underRstp = present;
  }

  private waitFor(switchId: string): void {
    this.waits.resume(switchId, STRAGGLER_MS, () => {
      // The others' fences will shut it out, and no known link leads to it.
      this.leadership.seek(switchId);
      this.advance();
    });
  }

  private runTimer(): void {
    this.waits.resume(RSTP_TIMER, this.timerMs, () => {
      this.leadership.log({ event: 'milestone', name: 'rstp-timer-expired' });
      this.advance();
    });
  }

  private fenceIfDue(): void {
    const ids = this.inView('rstp');
    const waiting = this.waits.any || ids.some((id) => this.inBand.get(id) !== 'off');
    if (waiting || ids.length === 0) return;
    const open = openPorts(this.leadership.view(), ids);
    if (open && !this.awaitsReplica()) this.commit({ ...this.progress, fenced: { ...this.progress.fenced, ...open } });
  }

  /**
   * The first fences would shut out a replica whose port is not known, and the leader's failure would then end the
   * majority. Its probes show only now that in-band mode is off, so it is given the time for two.
   */
  private awaitsReplica(): boolean {
    const allPlaced = placedControllers(this.leadership.view()).every(({ attachment }) => attachment);
    if (allPlaced || this.progress.resilient.length > 0 || this.replicaWait === 'over') return false;
    this.replicaWait ??= this.after(2 * this.leadership.timers.controllerProbe, () => (this.replicaWait = 'over'));
    return true;
  }

  /** Turns RSTP off once every fence stands, finds the links that it had closed, and asks for the resilient rules. */
  private async release(ids: readonly string[], isInherited: boolean): Promise<void> {
    this.releasing = true;
    await this.leadership.replan();
    // An earlier leader may have turned RSTP off behind its fences, so those must stand.
    if (!isInherited && this.inView('fenced').length < ids.length) {
      this.releasing = false;
      return this.commit(without(this.progress, ids));
    }
    const turnedOff = await Promise.all(ids.map((id) => this.configure(id, RSTP_OFF, 'rstp-off')));
    for (const id of ids) this.leadership.probeLinks(id);
    await this.leadership.clock.sleep(DISCOVERY_MS);
    const done = ids.filter((id, position) => turnedOff[position] && this.phase(id) === 'fenced');
    const rest = without(this.progress, done);
    this.releasing = false;
    this.commit({ ...rest, resilient: [...rest.resilient, ...done] });
  }

  /** Repeats the command until it succeeds. False if the switch is lost or reboots first. */
  private async configure(switchId: string, command: string, milestone: string): Promise<boolean> {
    const { leadership } = this;
    const phase = this.phase(switchId);
    for (;;) {
      const node = leadership.view().switches.find(({ id }) => id === switchId);
      if (!node || this.phase(switchId) !== phase || leadership.signal.aborted) return false;
      try {
        await leadership.ssh(node.ip, command);
        leadership.log({ event: 'milestone', name: milestone, switch: switchId });
        return true;
      } catch (error) {
        leadership.log({ event: 'warning', switch: switchId, message: `SSH failed: ${(error as Error).message}` });
        await leadership.clock.sleep(SSH_RETRY_MS);
      }
    }
  }

  private inView(phase: Phase): string[] {
    return this.leadership.view().switches.flatMap(({ id }) => (this.phase(id) === phase ? [id] : []));
  }

  private commit(progress: Progress): void {
    this.progress = progress;
    this.leadership.setStage(JSON.stringify(progress));
  }

  private after(delayMs: number, note: () => void): Cancel {
    return this.leadership.clock.after(delayMs, () => {
      note();
      this.advance();
    });
  }
}
