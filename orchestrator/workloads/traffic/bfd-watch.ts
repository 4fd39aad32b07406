import type { LogRecord } from '../../../protocols/controller-log.js';
import { BfdMilestone } from '../../../protocols/data-plane.js';
import type { BuiltinContext } from '../../control-planes/builtin/context.js';
import type { Result } from '../../results/result.js';
import type { Change } from '../../scenario/scenario.js';
import type { Workload } from '../../testbed/workload.js';

/** A session that is not up sends once a second (RFC 5880, 6.8.3), and only its next packet announces the fast rate. */
const SLOW_PERIOD_MS = 1000;
/** Sessions on an overloaded or lossy link never all stay up. */
const PATIENCE_MS = 10_000;
const POLL_MS = 20;
const FAULTS: readonly Change['kind'][] = ['link-down', 'link-silent', 'link-flap', 'switch-down'];

/** Holds faults back until BFD runs on every link, and counts its false alarms. */
class BfdWatch implements Workload {
  private allUpSince = Infinity;
  private falseAlarms = 0;
  private gaveUpWaiting = false;
  private unreadyFaults = 0;

  constructor(private readonly context: BuiltinContext) {}

  take(record: LogRecord): void {
    if (record.event !== 'milestone') return;
    if (record.name === BfdMilestone.falseAlarm) this.falseAlarms++;
    if (record.name === BfdMilestone.linksNotUp) this.allUpSince = record.value === 0 ? record.at : Infinity;
  }

  /** While a session is not up, copies take the backup path already, which would hide the outage. */
  async ready(changes: readonly Change[]): Promise<void> {
    const { lab, waiter } = this.context;
    const deadline = lab.now() + PATIENCE_MS;
    const isFault = changes.some(({ kind }) => FAULTS.includes(kind));
    const allFast = () => lab.now() - this.allUpSince > SLOW_PERIOD_MS;
    while (isFault && !allFast() && lab.now() < deadline) await waiter.pause(POLL_MS);
    this.gaveUpWaiting = isFault && !allFast();
  }

  async changed(): Promise<void> {
    if (this.gaveUpWaiting) this.unreadyFaults++;
    this.gaveUpWaiting = false;
  }

  async finish({ metrics, notes }: Result): Promise<void> {
    const { falseAlarms, unreadyFaults } = this;
    metrics.bfdFalseAlarms = falseAlarms;
    if (unreadyFaults > 0)
      notes.push(
        `Take this run's outages as lower bounds. ${unreadyFaults} fault(s) came while a BFD session was not up, so traffic may have been on its backup path already.`,
      );
    if (falseAlarms > 0)
      notes.push(
        `To avoid false alarms, try a longer "bfd" interval. BFD reported a working link as failed ${falseAlarms} time(s), and traffic took its backup path.`,
      );
  }
}

export const bfdWatch = (context: BuiltinContext): Workload | undefined =>
  context.scenario.bfdIntervalMs === null ? undefined : new BfdWatch(context);
