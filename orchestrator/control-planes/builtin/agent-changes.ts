import type { Outside } from '../../measuring/outside/outside.js';
import { elapsed, largest, mean, total } from '../../results/figures.js';
import type { Measures } from '../../testbed/control-plane.js';
import type { BuiltinContext } from './context.js';
import { milestonesOf } from './milestones.js';

/** No table may have changed for this long. The watchers report within 20 ms. */
const QUIET_MS = 100;
/** An agent may rewrite a rule for ever, by design. */
const PATIENCE_MS = 3000;

/** What agents do to the tables. No controller knows of that, so it is taken from the lab's watchers on the switches. */
export class AgentChanges {
  private waitingSince: number | undefined;
  private recheck: NodeJS.Timeout | undefined;
  private restless: string | undefined;

  constructor(
    private readonly run: BuiltinContext,
    private readonly outside: Pick<Outside, 'tableChanges' | 'tablesChangedAt'>,
  ) {}

  /** Ask once the controllers have converged. */
  obstacle(): string | undefined {
    const { lab, waiter } = this.run;
    const now = lab.now();
    const leftMs = (this.outside.tablesChangedAt() ?? -Infinity) + QUIET_MS - now;
    const name = this.outside.tableChanges.at(-1)?.switch;
    clearTimeout(this.recheck);
    this.waitingSince = leftMs > 0 ? (this.waitingSince ?? now) : undefined;
    if (now - (this.waitingSince ?? now) > PATIENCE_MS) this.restless ??= name;
    if (leftMs <= 0 || this.restless) return undefined;
    this.recheck = waiter.after(leftMs + 1, () => waiter.poke()).unref();
    return `the tables of ${name} are still changing`;
  }

  /** The controllers have work again, so the agents' patience starts anew. */
  interrupted(): void {
    this.waitingSince = undefined;
  }

  /** The controllers' account, with the agents' changes in each figure that is about tables. */
  countIn(measures: Measures): Measures {
    const { outside, run } = this;
    return {
      ...measures,
      switches: (names, tables) =>
        measures.switches(names, tables).map((row) => {
          const changedMs = elapsed(run.state.origin, outside.tablesChangedAt(row.name));
          return row.readyMs === null ? row : { ...row, readyMs: largest([row.readyMs, changedMs]) };
        }),
      follow: () => this.follow(measures),
      notes: (routes) => [
        ...measures.notes(routes),
        ...(this.restless
          ? [
              `Make the agent write a rule only when that rule changes. The agent of ${this.restless} never stopped ` +
                'changing its tables, so gbctMs, settledMs and ruleChanges tell only how long ibctl watched.',
            ]
          : []),
      ],
    };
  }

  private follow(measures: Measures): ReturnType<Measures['follow']> {
    const { outside } = this;
    const { history } = this.run.state;
    const account = measures.follow();
    const [knownChanges, knownRecords] = [outside.tableChanges.length, history.length];
    const changes = () => outside.tableChanges.slice(knownChanges);
    return {
      harm: (aftermath) => ({
        ...account.harm(aftermath),
        ruleChanges: total(changes().map(({ entries }) => entries)) ?? 0,
      }),
      recovery(aftermath) {
        const told = account.recovery(aftermath);
        const milestones = milestonesOf(history.slice(knownRecords));
        const added = aftermath.changes.flatMap((change) => (change.kind === 'add-switch' ? change.switches : []));
        const extensions = added.map(({ name }) => {
          const { observed, ready } = milestones.get(aftermath.after.macOf(name)) ?? {};
          return elapsed(observed, largest([ready, outside.tablesChangedAt(name)]) ?? undefined);
        });
        const settledMs = largest([told.settledMs, ...changes().map(({ at }) => elapsed(aftermath.at, at))]);
        return { ...told, settledMs, textMs: mean(extensions) };
      },
    };
  }
}
