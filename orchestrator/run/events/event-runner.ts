import { pick, seededRandom } from '../../../topologies/random.js';
import { elapsed, total } from '../../results/figures.js';
import type { EventResult } from '../../results/result.js';
import type { Campaign, Change, ScenarioEvent } from '../../scenario/scenario.js';
import type { TablesByName } from '../../testbed/flow-tables.js';
import { RunFailure } from '../../testbed/outcomes.js';
import { orNothing } from '../../testbed/waiter.js';
import type { EventMeter } from '../../testbed/workload.js';
import { convergedTables, requireIntended, scrape } from '../settling.js';
import type { Testbed } from '../testbed.js';
import { campaignSteps, drawnFault, survivableFault } from './campaigns.js';
import { blankResult, combined, targetOf, worstOf } from './event-results.js';
import { ping } from './ping.js';
import { UserCommands } from './user-commands.js';

/** How long before a timed event its probes are started. */
const PROBE_LEAD_MS = 500;
/** How long the meters of a failed event may take to give their figures; in real time once the run is stopped. */
const LONGEST_STOP_MS = 10_000;
const HURRIED_STOP_MS = 1500;

const failsLeader = (change: Change): boolean => change.kind === 'controller-down' && change.controller === 'leader';

/**
 * A network that has yet to notice a lossy link looks converged, and so does one whose test of the link outlasts the
 * loss and then holds it down. So either event is watched for some of its rounds.
 */
const LOSS_WATCH_MS = 3000;

const setsLoss = (change: Change) => change.kind === 'link-set' && change.set.loss !== undefined;

export interface EventListener {
  onStep(description: string): void;
  betweenSteps(last: EventResult): Promise<void>;
  onTables(tables: TablesByName): void;
}

/** Carries out events and measures them. Results are filled in as they come, so a failed event keeps its figures. */
export class EventRunner {
  readonly commands: UserCommands;
  private readonly random: () => number;

  constructor(
    private readonly testbed: Testbed,
    private readonly listener: EventListener,
  ) {
    // A stream of its own: the DHCP phases of added switches must not shift a campaign.
    this.random = seededRandom(testbed.scenario.seed + 1);
    this.commands = new UserCommands(testbed);
  }

  async run(event: ScenarioEvent, result: EventResult): Promise<void> {
    const { waiter, lab, controlPlane } = this.testbed;
    const { origin = lab.now() } = controlPlane;
    const atMs = event.kind === 'random-fault' ? (event.atMs ?? 0) + this.random() * event.withinMs : event.atMs;
    const due = atMs === undefined ? undefined : origin + atMs;
    if (due !== undefined) await waiter.pause(due - lab.now() - (event.kind === 'wait' ? 0 : PROBE_LEAD_MS));

    switch (event.kind) {
      case 'wait':
        return this.measure([], result, undefined, event.durationMs);
      case 'ping':
        await this.measure([], result, due, 0, async () => {
          result.ping = await ping(this.testbed, event);
        });
        return controlPlane.measures.inspect?.(`after ping ${result.target}`);
      case 'run':
        return this.measure([], result, due, 0, () => this.commands.run(event, result));
      case 'drawn': {
        const fault = drawnFault(this.testbed.wiring, event.fault, this.random);
        if (!fault)
          throw new RunFailure(
            `${event.fault} random: any such fault would cut this network apart. Name a link or a switch in place of random.`,
          );
        result.target = targetOf(fault);
        return this.measure([fault], result, due);
      }
      case 'campaign':
        return this.campaign(event.campaign, result);
      case 'together':
        return this.measure(event.changes, result, due);
      case 'random-fault': {
        const fault = this.randomFault();
        result.target = `${fault.kind} ${targetOf(fault)}`;
        return this.measure([fault], result, due);
      }
      default:
        return this.measure([event], result, due);
    }
  }

  private randomFault(): Change {
    const { wiring, controlPlane } = this.testbed;
    const fault = survivableFault(wiring, this.random);
    if (!fault)
      throw new RunFailure('random-fault: any fault would cut this network apart. Add a link, or name a fault.');
    if (fault.kind !== 'controller-down' || controlPlane.hasLeader) return fault;
    const running = wiring.controllers.filter(({ name }) => !wiring.off.has(name));
    return { ...fault, controller: pick(this.random, running).name };
  }

  private async campaign(campaign: Campaign, result: EventResult): Promise<void> {
    const changes = campaignSteps(campaign, this.testbed.wiring, this.random);
    const steps: EventResult[] = [];
    result.steps = steps;
    try {
      for (const change of changes) {
        const step = blankResult(change);
        this.listener.onStep(`${steps.push(step)}/${changes.length} ${step.kind} ${step.target}`);
        await this.measure([change], step, undefined);
        if (steps.length < changes.length) await this.listener.betweenSteps(step);
      }
    } finally {
      Object.assign(result, combined(steps), {
        atMs: steps[0]?.atMs ?? null,
        ruleChanges: total(steps.map(({ ruleChanges }) => ruleChanges)),
        ...(steps.some((step) => 'sessionsEnded' in step) && {
          sessionsEnded: total(steps.map(({ sessionsEnded }) => sessionsEnded)),
          sessionsOpened: total(steps.map(({ sessionsOpened }) => sessionsOpened)),
        }),
        cutOff: [...new Set(steps.flatMap(({ cutOff }) => cutOff))],
        majority: steps.every(({ majority }) => majority),
        after: steps.at(-1)?.after ?? null,
        worst: worstOf(steps),
      });
    }
  }

  private async measure(
    asked: readonly Change[],
    result: EventResult,
    due: number | undefined,
    holdMs = asked.some(setsLoss) ? LOSS_WATCH_MS : 0,
    action?: () => Promise<void>,
  ): Promise<void> {
    const { testbed } = this;
    const { wiring, controlPlane, lab, waiter } = testbed;
    const converged = due === undefined || controlPlane.obstacle(-Infinity) === undefined;
    const ready = () => due === undefined && Promise.all(testbed.workloads.map((each) => each.ready?.(asked)));
    await ready();
    const meters =
      converged && asked.length > 0 ? await waiter.order('start the probes', this.startMeters(this.named(asked))) : [];
    const stopMeters = async () =>
      Object.assign(result, ...(await Promise.all(meters.splice(0).map((meter) => meter.stop(at)))));

    await (due === undefined ? ready() : waiter.pause(due - lab.now()));
    if (due === undefined && meters.length > 0) await lab.clock.beforeEvent((ms) => waiter.pause(ms));
    if (due !== undefined && asked.some(failsLeader)) await this.leaderElected();
    const changes = this.named(asked);
    const [only] = changes;
    if (only && result.target === 'leader') result.target = targetOf(only);
    const before = wiring.copy();
    const account = controlPlane.measures.follow();
    const at = await testbed.change(changes);
    const aftermath = { changes, at, before, after: wiring };
    result.atMs = elapsed(controlPlane.origin, at);

    const name = `${result.kind} ${result.target}`;
    const failure = `The network did not recover from ${name}`;
    const limit = controlPlane.designLimit?.(changes);
    if (limit) testbed.designLimits.add(limit);
    try {
      await action?.();
      const deadline = lab.now() + holdMs + testbed.scenario.timeoutMs;
      await waiter.pause(holdMs);
      if (controlPlane.managed()) {
        await testbed.converged(deadline, failure);
        for (const meter of meters) await meter.recovered(deadline, failure);
        await waiter.order('stop the probes', stopMeters());
        const tables = await convergedTables(testbed, deadline, failure);
        requireIntended(tables, `After ${name}`);
        this.listener.onTables(tables);
        if (changes.length > 0) Object.assign(result, account.recovery(aftermath));
      } else {
        const untouched = (await controlPlane.standstill?.(deadline, name)) ?? [];
        requireIntended(await scrape(testbed, untouched), `Without a majority after ${name}`);
        await waiter.order('stop the probes', stopMeters());
      }
    } catch (error) {
      if (limit && error instanceof RunFailure) error.message = error.message.replace(/$/m, () => ` ${limit}`);
      throw error;
    } finally {
      await orNothing(stopMeters(), waiter.stopped ? HURRIED_STOP_MS : lab.clock.realMs(LONGEST_STOP_MS));
      Object.assign(result, account.harm(aftermath), { after: testbed.networkState() });
    }
  }

  private async startMeters(changes: readonly Change[]): Promise<EventMeter[]> {
    const { wiring, scenario, controlPlane, workloads } = this.testbed;
    const after = wiring.after(changes);
    const meters = await Promise.all([
      scenario.probes === false ? undefined : controlPlane.measures.probe({ changes, after }),
      ...workloads.map((workload) => workload.meter?.(changes, after)),
    ]);
    return meters.filter((meter) => meter !== undefined);
  }

  /** The clock of timed events may start before the first election. */
  private leaderElected(): Promise<void> {
    const { waiter, controlPlane, scenario } = this.testbed;
    return waiter.until(
      () => (controlPlane.leader() ? undefined : 'there is no leader'),
      scenario.timeoutMs,
      (last) => `controller-down leader: ${last} to take down. Name a controller.`,
    );
  }

  /** Names the leader, and leaves out the repair of a node that runs: a scenario cannot know whom chance will hit. */
  private named(changes: readonly Change[]): Change[] {
    const { wiring, controlPlane } = this.testbed;
    return changes.flatMap((change): Change[] => {
      if (change.kind === 'switch-up') return wiring.off.has(change.switch) ? [change] : [];
      if (change.kind === 'controller-up') return wiring.off.has(change.controller) ? [change] : [];
      if (!failsLeader(change)) return [change];
      const leader = controlPlane.leader();
      if (!leader) throw new RunFailure('controller-down leader: there is no leader at this point. Name a controller.');
      return [{ ...change, kind: 'controller-down', controller: leader }];
    });
  }
}
