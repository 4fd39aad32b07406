import { METRICS, type Metric } from '../../../protocols/peering.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { WiredLink, Wiring } from '../../testbed/wiring.js';

/** What the controllers were told that a link costs, if anything. */
export type CostOf = (link: WiredLink) => number | undefined;

/** A channel that the wiring allows, with the cost of its best route. Domains go by index. */
export interface PossibleChannel {
  readonly from: number;
  readonly to: number;
  readonly cost: number;
}

/** The truth that the controllers should find. No controller ever sees it. */
export interface Overlay {
  /** The border links that work, between managed switches of trusted domains. */
  readonly borders: readonly WiredLink[];
  readonly channels: readonly PossibleChannel[];
}

export function overlayOf(scenario: Scenario, wiring: Wiring, costOf: CostOf): Overlay {
  const metric: Metric = METRICS[scenario.peering.metric];
  const managed = new Set(wiring.managed());
  const peers = (name: string) => managed.has(name) && scenario.domains[wiring.domainOf(name)]?.trusted;
  const borders = wiring.workingLinks().filter((link) => wiring.isBorder(link) && link.ends.every(peers));
  const steps = borders.flatMap((link) => {
    const [one, other] = [wiring.domainOf(link.ends[0]), wiring.domainOf(link.ends[1])];
    const cost = costOf(link) ?? metric.defaultCost;
    return [
      { from: one, to: other, cost },
      { from: other, to: one, cost },
    ];
  });
  return { borders, channels: scenario.domains.flatMap((_, from) => bestFrom(from, steps, metric)) };
}

/** Dijkstra's algorithm, which holds for the widest route as it does for the shortest. */
function bestFrom(source: number, steps: readonly PossibleChannel[], metric: Metric): PossibleChannel[] {
  const best = new Map<number, PossibleChannel>();
  const frontier = steps.filter(({ from }) => from === source);
  for (;;) {
    const nearest = frontier.sort((one, other) => metric.compare(other.cost, one.cost)).pop();
    if (!nearest) return [...best.values()].sort((one, other) => one.to - other.to);
    if (nearest.to === source || best.has(nearest.to)) continue;
    best.set(nearest.to, nearest);
    for (const { from, to, cost } of steps) {
      if (from === nearest.to) frontier.push({ from: source, to, cost: metric.extend(nearest.cost, cost) });
    }
  }
}
