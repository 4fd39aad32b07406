import type { Change } from '../../scenario/scenario.js';
import type { Wiring } from '../../testbed/wiring.js';

/** What an event does to the links, by their indexes. */
export interface EventLinks {
  /** Those that work from its start on. */
  readonly lasting: ReadonlySet<number>;
  /** Those of them whose delay, loss and bandwidth it leaves alone too. */
  readonly undisturbed: ReadonlySet<number>;
  /** The switches at the ends of all that it breaks, disturbs, mends or adds. */
  readonly ends: readonly string[];
}

export function eventLinks(changes: readonly Change[], before: Wiring, after: Wiring): EventLinks {
  const working = (wiring: Wiring) => wiring.workingLinks().map(({ index }) => index);
  const spares = (kind: 'link-flap' | 'link-set') => (index: number) =>
    !changes.some((change) => change.kind === kind && after.linkOf(change).index === index);
  const lasting = working(after).filter(spares('link-flap'));
  const [worked, undisturbed] = [new Set(working(before)), new Set(lasting.filter(spares('link-set')))];
  const changed = after.links.filter(({ index }) => worked.has(index) !== undisturbed.has(index));
  return { lasting: new Set(lasting), undisturbed, ends: [...new Set(changed.flatMap(({ ends }) => ends))] };
}
