import type { Path } from '../../topologies/graph.js';
import { type NetworkView, portOn } from '../network-view.js';

/** How one switch forwards a flow that is duplicated along several paths. */
export interface Forwarding {
  readonly switch: string;
  /** Set where paths meet and part again, so that each copy keeps to its path rather than doubling. */
  readonly inPort?: number;
  readonly outPorts: readonly number[];
  /**
   * One more than that of every switch downstream. Changed in this order, a packet follows the old paths until it meets
   * a changed switch, and whole new paths from there: nothing is lost and nothing loops.
   */
  readonly step: number;
}

export function reversed(path: Path): Path {
  return { switches: path.switches.toReversed(), links: path.links.toReversed() };
}

/** The forwarding at each switch of paths that share their first and last switch, and leave the last by `exitPort`. */
export function forwardingAlong(view: NetworkView, paths: readonly Path[], exitPort: number): Forwarding[] {
  const crossings = new Map<string, { inPort?: number; outPort: number; next?: string }[]>();
  for (const { switches, links } of paths) {
    switches.forEach((id, position) => {
      const [arriving, leaving] = [links[position - 1], links[position]];
      const known = crossings.get(id) ?? [];
      known.push({
        inPort: arriving === undefined ? undefined : portOn(view, arriving, id),
        outPort: leaving === undefined ? exitPort : portOn(view, leaving, id),
        next: switches[position + 1],
      });
      crossings.set(id, known);
    });
  }

  const steps = new Map<string, number>();
  const stepOf = (id: string | undefined): number => {
    if (id === undefined) return 0;
    const step = steps.get(id) ?? 1 + Math.max(...(crossings.get(id) ?? []).map(({ next }) => stepOf(next)));
    steps.set(id, step);
    return step;
  };

  return [...crossings].flatMap(([id, through]): Forwarding[] => {
    const outPortsOf = (some: typeof through) => [...new Set(some.map(({ outPort }) => outPort))].sort((a, b) => a - b);
    const common = { switch: id, step: stepOf(id) };
    if (outPortsOf(through).length === 1) return [{ ...common, outPorts: outPortsOf(through) }];
    return [...new Set(through.map(({ inPort }) => inPort))].map((inPort, position) => ({
      ...common,
      // The first is left open to every port, to carry what still arrives on an older path.
      inPort: position === 0 ? undefined : inPort,
      outPorts: outPortsOf(through.filter((crossing) => crossing.inPort === inPort)),
    }));
  });
}
