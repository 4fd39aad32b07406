import { elapsed, largest, rounded, total } from '../../results/figures.js';
import { withReadyMs } from '../../results/ready.js';
import type { OutsideMetrics, OverheadMetrics } from '../../results/result.js';
import type { Change } from '../../scenario/scenario.js';
import type { RunContext } from '../../testbed/context.js';
import { cableOf } from '../../testbed/wired-hosts.js';
import { listOf } from '../../wording.js';
import { type Bracket, type Reading, type Readings, readingAt, sentOn } from './port-counts.js';
import { readSessionLine } from './session-log.js';
import { type Session, type SessionChange, Sessions } from './sessions.js';
import { SwitchWatcher, type TableChange } from './switch-watcher.js';

export type { SessionChange, TableChange };

/** The frames at rest are counted for at least this long where their period is not known. */
const REST_MS = 500;
const ANSWER_DEADLINE_MS = 20_000;
/** Open vSwitch writes its log in the background, so a controller may know of a session first. */
const LOG_LAG_MS = 500;

interface Known {
  /** The one version that the switches speak, such as `1.3`, if they are held to one. */
  readonly openflow?: string;
  /** The slowest period of the control plane's traffic at rest. */
  readonly restMs?: number;
}

/** What the lab sees at switches and cables, whatever controls them. It must exist before the first switch boots. */
export class Outside {
  /** Every change of any switch's tables, its boot rules included. */
  readonly tableChanges: TableChange[] = [];
  private readonly sessions = new Sessions();
  private readonly watchers = new Map<string, SwitchWatcher>();
  private readonly lastChanges = new Map<string, number>();
  private lastChange: number | undefined;
  private atStart: Readings | undefined;

  constructor(
    private readonly context: Pick<RunContext, 'lab' | 'wiring' | 'waiter'>,
    private readonly known: Known = {},
  ) {
    context.lab.observe({ booted: (node) => this.watchSwitch(node), printed: (node, line) => this.take(node, line) });
  }

  /** As the switches see them: one that is cut off believes in its session until its own probe goes unanswered. */
  get sessionChanges(): readonly SessionChange[] {
    return this.sessions.changes;
  }

  hasSession(name: string, controller: string): boolean {
    return this.sessions.has({ switch: name, controller });
  }

  /** Of one switch, or of any. It lags by up to 20 ms, unless `caughtUp` has just resolved. */
  tablesChangedAt(name?: string): number | undefined {
    return name === undefined ? this.lastChange : this.lastChanges.get(name);
  }

  /** Call just before the controllers start. */
  async begin(): Promise<void> {
    this.atStart = await this.read('begin', ([, now]) => now);
  }

  /** Call when the wiring has changed. A switch that loses power cannot log what that ends. */
  changed(change: Change): void {
    if (change.kind !== 'switch-down') return;
    const { lab, wiring } = this.context;
    this.watchers.delete(change.switch);
    for (const { name } of wiring.controllers) {
      this.sessions.take({ at: lab.now(), switch: change.switch, controller: name, open: false, reason: 'power lost' });
    }
  }

  async caughtUp(): Promise<void> {
    await this.readNow();
  }

  /**
   * The figures of a network that has converged. It waits until the network has rested for its slowest period from
   * `restingSince`; without that, the frames at rest are not counted.
   */
  async bootstrap(
    startedAt: number,
    restingSince: number | undefined,
  ): Promise<{ outside: OutsideMetrics; overhead: OverheadMetrics }> {
    const idleFramesPerSecond = restingSince === undefined ? null : (await this.frameRates(restingSince)).onLinks;
    await this.caughtUp();
    const stableAt = this.lastChange !== undefined && this.lastChange > startedAt ? this.lastChange : undefined;
    const sent = stableAt === undefined ? undefined : await this.sentUntil(stableAt);
    const sum = (unit: 'frames' | 'bytes') => (sent ? Math.round(total(sent.map((count) => count[unit])) ?? 0) : null);
    const sessionsMs = elapsed(startedAt, await this.allSessionsAt());
    return {
      outside: withReadyMs({ sessionsMs, stableMs: elapsed(startedAt, stableAt) }),
      overhead: { bootstrapFrames: sum('frames'), bootstrapBytes: sum('bytes'), idleFramesPerSecond },
    };
  }

  private async watchSwitch(name: string): Promise<void> {
    if (!this.context.wiring.switches.includes(name)) return;
    const watcher = new SwitchWatcher(this.context.lab, name, (change) => {
      this.tableChanges.push(change);
      this.lastChanges.set(name, change.at);
      this.lastChange = Math.max(change.at, this.lastChange ?? change.at);
    });
    this.watchers.set(name, watcher);
    await watcher.start(this.context.lab.nativeProgram('watch-switch'), this.known.openflow);
    if (this.atStart) watcher.ask('begin');
  }

  private take(node: string, line: string): void {
    if (this.watchers.get(node)?.take(line) || this.takeLog(node, line)) this.context.waiter.poke();
  }

  private takeLog(node: string, line: string): boolean {
    const { lab, wiring } = this.context;
    const told = wiring.off.has(node) ? undefined : readSessionLine(line);
    const controller = told && wiring.controllers.find(({ ip }) => ip === told.controllerIp)?.name;
    if (!told || !controller) return false;
    const at = lab.clock.fromNodeTimeOfDay(node, told.timeOfDayMs);
    this.sessions.take({ at, switch: node, controller, open: told.open, ...(!told.open && { reason: told.message }) });
    return true;
  }

  private async allSessionsAt(): Promise<number | undefined> {
    const { wiring, waiter } = this.context;
    const connected = wiring.connectivity();
    const wanted = wiring.switches.flatMap((name): Session[] =>
      wiring.controllers.flatMap(({ name: controller }) =>
        connected(name, controller) ? { switch: name, controller } : [],
      ),
    );
    const lagging = () => (wanted.every((session) => this.sessions.has(session)) ? undefined : 'a session is missing');
    await waiter.until(lagging, LOG_LAG_MS, String).catch(() => 'the figure stays null');
    return this.sessions.allOpenAt(wanted);
  }

  private async sentUntil(at: number) {
    return sentOn(this.cables(), this.atStart ?? new Map(), await this.read(at, (around) => readingAt(around, at)));
  }

  /** The frames a second on the links between switches and from hosts, over the slowest period or more from `since`. */
  async frameRates(since: number): Promise<{ onLinks: number; fromHosts: number }> {
    const { lab, wiring, waiter } = this.context;
    const { restMs = REST_MS } = this.known;
    // Readings that were really taken: one made up from its neighbours would share in the bootstrap's last frames.
    const first = await this.read(since, ([, after]) => after);
    await waiter.pause((largest([...first.values()].map(({ at }) => at)) ?? since) + restMs - lab.now());
    const last = await this.readNow();
    const rateOf = (counts: ReturnType<typeof sentOn>) =>
      rounded(total(counts.map(({ frames, overMs }) => (1000 * frames) / overMs)) ?? 0);
    // A host has no counters here, so what its switch received stands in, and comes first.
    const fromHosts = wiring.hosts.flatMap((host) => sentOn([cableOf(host)], first, last).slice(0, 1));
    return { onLinks: rateOf(sentOn(this.cables(), first, last)), fromHosts: rateOf(fromHosts) };
  }

  private cables() {
    return this.context.wiring.links.map(({ cable }) => cable);
  }

  private readNow(): Promise<Readings> {
    return this.read(this.context.lab.now() + ANSWER_DEADLINE_MS, ([, now]) => now);
  }

  /** Asks every switch that has power. */
  private async read(at: number | 'begin', pick: (around: Bracket) => Reading): Promise<Readings> {
    const asked = [...this.watchers].map(([name, watcher]) => ({ name, watcher, question: watcher.ask(at) }));
    const silent = () =>
      asked.filter(({ name, watcher, question }) => !question.answer && this.watchers.get(name) === watcher);
    await this.context.waiter.until(
      () => (silent().length > 0 ? 'waiting' : undefined),
      ANSWER_DEADLINE_MS,
      () =>
        `The program that watches a switch's tables does not answer on ${listOf(silent().map(({ name }) => name))}. See the switch's file in logs/.`,
    );
    return new Map(asked.flatMap(({ name, question: { answer } }) => (answer ? [[name, pick(answer)] as const] : [])));
  }
}
