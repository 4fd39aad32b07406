import { interfaceName } from '../../lab/nodes/node.js';
import { mean } from '../../results/figures.js';
import type { Change } from '../../scenario/scenario.js';
import type { RunContext } from '../../testbed/context.js';

/** One entry of `tc -statistics -json qdisc show`. */
interface Queue {
  readonly kind: string;
  readonly dev: string;
  readonly bytes: number;
  readonly packets: number;
  readonly drops: number;
}

interface Reading {
  readonly atMs: number;
  readonly queues: readonly Queue[];
}

interface LoadedLink {
  readonly index: number;
  readonly ends: readonly string[];
  readonly bandwidth: number;
}

/** The bytes that came to a port's queues. Drops are counted in frames, and taken to be as large as those sent. */
function arrivedBytes(device: string, first: Reading, last: Reading): number {
  const queuesOf = ({ queues }: Reading) => queues.filter(({ kind, dev }) => kind.endsWith('fifo') && dev === device);
  const before = queuesOf(first);
  return queuesOf(last).reduce((sum, queue, position) => {
    const since = (counter: 'bytes' | 'packets' | 'drops') => queue[counter] - (before[position]?.[counter] ?? 0);
    return sum + since('bytes') * (1 + since('drops') / Math.max(1, since('packets')));
  }, 0);
}

/** The load that really reaches the links, from their queues' counters: a busy host may lose frames before that. */
export class LinkLoad {
  private first = new Map<string, Reading>();

  constructor(
    private readonly context: RunContext,
    private links: readonly LoadedLink[],
  ) {}

  async start(): Promise<void> {
    this.first = await this.read();
  }

  /** A link that has failed or been set anew meanwhile is left out. */
  changed(change: Change): void {
    const failed =
      'link' in change && change.kind !== 'add-link' ? this.context.wiring.linkOf(change).index : undefined;
    const off = 'switch' in change ? change.switch : '';
    this.links = this.links.filter(({ index, ends }) => index !== failed && !ends.includes(off));
  }

  /** The mean over the links and both directions, as a share of the bandwidth. Control traffic is part of it. */
  async achieved(): Promise<number | null> {
    const readings = await this.read();
    return mean(
      this.links.flatMap(({ index, bandwidth }) =>
        (this.context.wiring.links[index]?.cable ?? []).map(({ node, port }) => {
          const [first, last] = [this.first.get(node), readings.get(node)];
          if (!first || !last) return null;
          return (8000 * arrivedBytes(interfaceName(port), first, last)) / (last.atMs - first.atMs) / bandwidth;
        }),
      ),
    );
  }

  private async read(): Promise<Map<string, Reading>> {
    const { lab } = this.context;
    const readings = new Map<string, Reading>();
    // One at a time, so that each reading's time is close to its counters'.
    for (const name of new Set(this.links.flatMap(({ ends }) => ends))) {
      // A switch may have lost power since the loop began.
      const shown = await lab.exec(name, ['tc', '-statistics', '-json', 'qdisc', 'show']).catch(() => undefined);
      if (shown?.exitCode === 0) readings.set(name, { atMs: lab.now(), queues: JSON.parse(shown.stdout) });
    }
    return readings;
  }
}
