import { BfdMilestone } from '../../../protocols/data-plane.js';
import type { BuiltinContext } from '../../control-planes/builtin/context.js';
import { PUNCTUAL_NICENESS } from '../../probes/priority.js';
import type { Result } from '../../results/result.js';
import type { Workload } from '../../run/workload.js';
import type { Change } from '../../scenario/scenario.js';

/** A session that is not up sends once a second (RFC 5880, 6.8.3), and only its next packet announces the fast rate. */
const SLOW_PERIOD_MS = 1000;
/** Sessions on an overloaded link never all stay up. */
const PATIENCE_MS = 10_000;
const POLL_MS = 20;
const FAULTS: readonly Change['kind'][] = ['link-down', 'link-silent', 'switch-down'];

/**
 * A real switch or controller has processors to itself. Ours share a few with the lab's own tools, and a switch that
 * waits 15 ms for one is taken for dead.
 */
const RUN_ON_TIME = `for process in /proc/[0-9]*; do
  read -r name 2>/dev/null <$process/comm || continue
  case $name in ovs-vswitchd | node | MainThread | etcd) ;; *) continue ;; esac
  [ ! -e $process/autogroup ] || echo ${PUNCTUAL_NICENESS} >$process/autogroup || true
  # A thread may end before its turn.
  renice -n ${PUNCTUAL_NICENESS} -p $(ls $process/task) || true
done
[ "$(nice -n ${PUNCTUAL_NICENESS} nice)" -lt 0 ]`;

/** Gives BFD the conditions that it needs, and counts its false alarms. */
class BfdWatch implements Workload {
  private prioritised = true;
  private gaveUpWaiting = false;
  private unreadyFaults = 0;

  constructor(private readonly context: BuiltinContext) {}

  build(): Promise<void> {
    return this.prioritise(this.context.wiring.switches);
  }

  start(): Promise<void> {
    return this.prioritise(this.context.wiring.controllers.map(({ name }) => name));
  }

  /** While a session is not up, copies take the backup path already, which would hide the outage. */
  async ready(changes: readonly Change[]): Promise<void> {
    const { lab, watch } = this.context;
    const deadline = lab.now() + PATIENCE_MS;
    const isFault = changes.some(({ kind }) => FAULTS.includes(kind));
    while (isFault && !this.allFast() && lab.now() < deadline) await watch.pause(POLL_MS);
    this.gaveUpWaiting = isFault && !this.allFast();
  }

  async changed(change: Change): Promise<void> {
    if (this.gaveUpWaiting) this.unreadyFaults++;
    this.gaveUpWaiting = false;
    if (change.kind === 'switch-up') await this.prioritise([change.switch]);
    if (change.kind === 'controller-up') await this.prioritise([change.controller]);
    if (change.kind === 'add-switch') await this.prioritise(change.switches.map(({ name }) => name));
  }

  async finish({ metrics, notes }: Result): Promise<void> {
    const alarms = this.milestones(BfdMilestone.falseAlarm).length;
    metrics.bfdFalseAlarms = alarms;
    if (this.unreadyFaults > 0)
      notes.push(
        `${this.unreadyFaults} fault(s) came while a BFD session was not up, which may have hidden an outage.`,
      );
    if (alarms === 0) return;
    const cause = this.prioritised ? '' : " The lab was not allowed to raise the switches' CPU priority.";
    notes.push(`BFD took a working link for dead ${alarms} time(s), and traffic went round it.${cause}`);
  }

  private allFast(): boolean {
    const last = this.milestones(BfdMilestone.linksNotUp).at(-1);
    return last?.value === 0 && this.context.lab.now() - last.at > SLOW_PERIOD_MS;
  }

  private milestones(name: string) {
    return this.context.state.history.flatMap((record) =>
      record.event === 'milestone' && record.name === name ? [record] : [],
    );
  }

  private async prioritise(nodes: readonly string[]): Promise<void> {
    const { lab, wiring } = this.context;
    const running = nodes.filter((name) => !wiring.off.has(name));
    const outcomes = await Promise.all(running.map((name) => lab.exec(name, ['sh', '-ec', RUN_ON_TIME])));
    this.prioritised &&= outcomes.every(({ exitCode }) => exitCode === 0);
  }
}

export const bfdWatch = (context: BuiltinContext): Workload | undefined =>
  context.scenario.bfdIntervalMs === null ? undefined : new BfdWatch(context);
