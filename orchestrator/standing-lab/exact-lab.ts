// A standing lab on uml. Stopping a guest, or asking it anything, shifts its timers a little, and so what follows. So
// until the user changes the lab on purpose, each step throws the guest away and replays the run to the new moment.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { formatDuration } from '../../protocols/duration.js';
import { releaseDirectory } from '../results/folder.js';
import type { Result } from '../results/result.js';
import { saveEnding } from '../run/ending.js';
import type { Progress, RunOptions } from '../run/experiment.js';
import { endedBy } from '../run/findings.js';
import { firstDifference } from '../run/first-difference.js';
import type { View } from '../run/guest/orders.js';
import { runInGuest } from '../run/guest/run-in-guest.js';
import { StandingGuest } from '../run/guest/standing-guest.js';
import type { TraceQuery } from '../run/inspector.js';
import type { KeptLab } from './kept-lab.js';
import { type Ending, LabFailure, type Order, type Step } from './messages.js';
import { onlyReads } from './reading-commands.js';
import { checkReplay, pastTheEnd } from './replay.js';

/** Open vSwitch's own timers run while it answers a look. After so much lab time, its rules may have begun to expire. */
const MOST_DRIFT_MS = 250;
/** What a guest writes. The user may have saved files of their own beside these. */
const WRITTEN = ['events.jsonl', 'logs', 'flows', 'flows-final', 'pcap'];

export class ExactLab implements KeptLab {
  readonly lost: Promise<void>;
  private readonly interruption = new AbortController();
  private readonly options: RunOptions;
  private guest: StandingGuest | undefined;
  /** While a guest is suspended for looks: the lab as it stopped. */
  private looked: View | undefined;
  private changedBy: string | null = null;
  private turn: Promise<unknown> = Promise.resolve();
  private lastView: View | undefined;
  private cause: unknown;
  private lose = () => {};

  constructor(
    private readonly order: Order,
    directory: string,
    private readonly onProgress: (progress: Progress) => void,
  ) {
    const { pcap, stored } = order;
    this.options = { ...stored?.options, directory, pcap, signal: this.interruption.signal, onProgress };
    this.lost = new Promise((resolve) => {
      this.lose = resolve;
    });
  }

  async start(): Promise<boolean> {
    const { atMs } = this.order;
    const view = await this.replay(atMs);
    try {
      if (view && atMs !== undefined && view.atMs < atMs && view.isOver) throw pastTheEnd(atMs, view.atMs);
      if (view && this.order.stored) checkReplay(this.order.stored.directory, this.options.directory);
    } catch (error) {
      await this.clear();
      releaseDirectory(this.options.directory);
      throw error;
    }
    return view !== undefined;
  }

  condition() {
    const { atMs, network, isOver, failure } = this.view;
    const { order, changedBy } = this;
    const clock = { atMs, isOver, exact: this.isExact, changedBy, stored: order.stored?.directory ?? null };
    return { network, failure, clock };
  }

  async inject(event: unknown) {
    await this.inTurn((guest) => guest.ask('check', { event }));
    return (await this.changing('lab inject')).ask('inject', { event });
  }

  async step({ ms, quick }: Step): Promise<void> {
    const toMs = this.view.atMs + ms;
    if (quick) await this.changing('lab step --quick');
    await this.inTurn(async () => {
      const mayGoOn = !this.isExact || (this.view.isOver && !this.looked);
      if (!mayGoOn) await this.replayOrFail(toMs);
    });
    const leftMs = toMs - this.view.atMs;
    if (!this.guest || leftMs <= 0 || (this.isExact && !this.view.isOver)) return;
    this.onProgress({ step: `Letting ${formatDuration(Number(leftMs.toFixed(3)))} pass` });
    await this.guest.ask('pass', { ms: leftMs });
  }

  async spawn(node: string, command: readonly string[]) {
    if (onlyReads(command)) return this.looking((guest) => guest.spawn(node, command));
    await this.inTurn((guest) => guest.ask('check', { node }));
    return (await this.changing(`lab exec ${node} ${command[0]}`)).spawn(node, command);
  }

  trace(query: TraceQuery) {
    return this.looking((guest) => guest.ask('trace', { query }));
  }

  interrupt(cause?: unknown): void {
    this.cause ??= cause;
    this.interruption.abort();
    this.guest?.send({ type: 'finish', playsOn: false });
  }

  async finish(): Promise<Ending> {
    const { order, options } = this;
    const { directory } = options;
    await this.turn;
    const hasStood = this.lastView !== undefined;
    if (hasStood && this.isExact && !this.interruption.signal.aborted) {
      await this.clear();
      const result = saveEnding(directory, await runInGuest(order.scenario, options));
      const stored = result.status === 'interrupted' ? undefined : order.stored?.directory;
      return {
        directory,
        result,
        ...(stored && { comparison: { stored, difference: firstDifference(stored, directory) ?? null } }),
      };
    }
    if (!this.guest) throw new LabFailure('the lab has no result');
    this.guest.send({ type: 'finish', playsOn: true });
    const { result, error } = await this.guest.ending;
    return { directory, result: saveEnding(directory, { result: hasStood ? this.asHandled(result) : result, error }) };
  }

  private get view(): View {
    this.lastView = this.looked ?? this.guest?.view ?? this.lastView;
    if (!this.lastView) throw new LabFailure('the lab is still starting');
    return this.lastView;
  }

  /** Whether it is still on the way of the run that nobody touches. */
  private get isExact(): boolean {
    return this.order.atMs !== undefined && this.changedBy === null;
  }

  private asHandled(result: Result): Result {
    const { exact: _, ...environment } = result.environment;
    const how = this.changedBy === null ? 'was stopped' : `was stopped and then changed by "${this.changedBy}"`;
    const notes = [
      ...result.notes,
      `For a result that repeats exactly, use "ibctl scenario run". This lab ${how}, so its seed alone does not give this run again.`,
    ];
    return { ...result, ...(this.cause !== undefined && endedBy(this.cause)), environment, notes };
  }

  /** What may replace the guest waits for all before it. */
  private inTurn<T>(work: (guest: StandingGuest) => Promise<T>): Promise<T> {
    const outcome = this.turn.then(() => work(this.standing()));
    this.turn = outcome.catch(() => {});
    return outcome;
  }

  private standing(): StandingGuest {
    if (!this.guest) throw new LabFailure('the lab has gone down');
    return this.guest;
  }

  /** Only Open vSwitch runs during a look, so that it shows the moment at which the lab stopped. */
  private looking<T>(look: (guest: StandingGuest) => Promise<T>): Promise<T> {
    return this.inTurn(async (guest) => {
      const { atMs } = this.view;
      const driftMs = (guest.view?.atMs ?? atMs) - atMs;
      if (driftMs > MOST_DRIFT_MS && !guest.runsCommands && !this.view.isOver) await this.replayOrFail(atMs);
      if (this.isExact && !this.looked && !this.view.isOver) {
        this.looked = this.view;
        this.standing().send({ type: 'suspend' });
      }
      return look(this.standing());
    });
  }

  private changing(how: string): Promise<StandingGuest> {
    return this.inTurn(async (guest) => {
      this.changedBy ??= how;
      if (this.looked) guest.send({ type: 'resume' });
      this.looked = undefined;
      return guest;
    });
  }

  private async replayOrFail(atMs: number): Promise<void> {
    if (await this.replay(atMs)) return;
    this.lose();
    const { result } = await this.standing().ending;
    throw new LabFailure(`the lab has ended before ${formatDuration(atMs)}: ${result.reason}`);
  }

  /** Resolves with nothing if the run ends, and does not stand. */
  private async replay(atMs: number | undefined): Promise<View | undefined> {
    const { scenario, keep = false } = this.order;
    await this.clear();
    const guest = new StandingGuest(scenario, this.options, { atMs, keep: keep || atMs !== undefined });
    this.guest = guest;
    const view = await guest.stood();
    this.looked = undefined;
    if (view) void guest.ending.then(() => this.guest === guest && this.lose());
    this.lastView = view ?? this.lastView;
    return view;
  }

  private async clear(): Promise<void> {
    const { guest } = this;
    const { directory } = this.options;
    this.guest = undefined;
    await guest?.discard();
    for (const name of WRITTEN) rmSync(join(directory, name), { recursive: true, force: true });
  }
}
