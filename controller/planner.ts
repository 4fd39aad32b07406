import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { DiscoveredLink } from '../protocols/control-plane.js';
import type { Timers } from '../protocols/timers.js';
import type { NetworkView } from '../schemes/network-view.js';
import { Plan } from '../schemes/plan.js';
import type { Store } from './cluster/store.js';
import type { EventLog } from './event-log.js';
import type { NetworkState } from './network/network-state.js';
import { IntentLog } from './tables/intent-log.js';
import { Reconciler } from './tables/reconciler.js';

export const NETWORK_FOLDER = 'network';

export interface Planning {
  readonly timers: Pick<Timers, 'flowCache' | 'drain' | 'betweenPlans' | 'quiet'>;
  plan(view: NetworkView): Plan;
  bounds(view: NetworkView, plan: Plan): ReadonlyMap<string, number> | undefined;
  busy(): boolean;
  heldDown(): DiscoveredLink[];
}

/** The leader's main loop: commit the view, plan it, hand the plan to the reconciler, and say when all is settled. */
export class Planner {
  readonly reconciler: Reconciler;
  /** The view last committed. */
  view: NetworkView;
  private plan = new Plan();
  private next: Promise<void> | undefined;
  private last: Promise<void> = Promise.resolve();
  private rounds = 0;
  private restUntil = 0;
  private settled = false;
  private quiet: NodeJS.Timeout | undefined;
  private readonly whenIdle: (() => void)[] = [];
  private readonly intents: IntentLog;

  constructor(
    private readonly network: NetworkState,
    private readonly store: Pick<Store, 'replace'>,
    private readonly planning: Planning,
    private readonly log: EventLog,
    private readonly signal: AbortSignal,
  ) {
    this.view = network.view();
    this.reconciler = new Reconciler(planning.timers, log, () => this.rest());
    this.intents = new IntentLog(log);
    signal.addEventListener('abort', () => {
      this.reconciler.stop();
      this.intents.leftUnfinished(this.reconciler.written);
    });
  }

  /** Resolves once a plan for the state as it is now is with the reconciler. Calls in one burst share a round. */
  replan(): Promise<void> {
    this.unsettle();
    if (!this.next) {
      this.rounds++;
      this.next = this.last.then(() => this.round());
      this.last = this.next;
    }
    return this.next;
  }

  /** Resolves when every step of the latest plan is in force. */
  async finished(): Promise<void> {
    if (!this.idle()) await new Promise<void>((resolve) => this.whenIdle.push(resolve));
  }

  unsettle(): void {
    clearTimeout(this.quiet);
    if (this.settled) this.log({ event: 'unsettled' });
    this.settled = false;
  }

  private async round(): Promise<void> {
    // While news keeps coming, DHCP and handshakes would otherwise get one turn a plan.
    const rest = this.restUntil - performance.now();
    await (rest > 0 ? sleep(rest) : nextTurn());
    this.next = undefined;
    const view = this.network.view();
    await this.store.replace(NETWORK_FOLDER, this.network.toStored());
    if (this.signal.aborted) return;
    this.view = view;
    this.plan = this.planning.plan(view);
    this.rounds--;
    this.reconciler.apply(this.plan);
    this.restUntil = performance.now() + this.planning.timers.betweenPlans;
  }

  idle(): boolean {
    return this.rounds === 0 && this.reconciler.idle && !this.signal.aborted;
  }

  private rest(): void {
    if (!this.idle()) return;
    for (const resolve of this.whenIdle.splice(0)) resolve();
    clearTimeout(this.quiet);
    // News comes in bursts, as from the two ends of a link.
    this.quiet = setTimeout(() => {
      const isExploring = this.view.switches.some(({ unexploredPorts }) => unexploredPorts);
      if (this.settled || !this.idle() || isExploring || this.planning.busy()) return;
      this.settled = true;
      this.reconciler.written.clear();
      this.intents.settled(this.view, this.plan, this.planning.bounds(this.view, this.plan), this.planning.heldDown());
    }, this.planning.timers.quiet);
  }
}
