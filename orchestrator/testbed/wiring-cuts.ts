import type { WiredLink, Wiring } from './wiring.js';

/** Switches that can reach each other, and the running controllers that are cabled to them. */
interface Part {
  readonly switches: number;
  readonly controllers: number;
}

const without = (whole: Part, part: Part): Part => ({
  switches: whole.switches - part.switches,
  controllers: whole.controllers - part.controllers,
});

/** How many switches could still reach a majority if one link or one switch failed. */
export interface SingleCuts {
  managedWithout(part: WiredLink | string): number;
}

/** Tries every single failure in one depth-first search, by Tarjan's low points, where trying each would take a search each. */
export function singleCuts(wiring: Wiring): SingleCuts {
  const exits = new Map(wiring.workingGraph().switches.map((name) => [name, [] as WiredLink[]]));
  for (const link of wiring.workingLinks()) {
    if (!wiring.isBorder(link)) for (const end of link.ends) exits.get(end)?.push(link);
  }
  const running = wiring.controllers.filter(({ name }) => !wiring.off.has(name));
  const own = (name: string): Part => ({
    switches: 1,
    controllers: running.filter(({ at }) => at.node === name).length,
  });

  const depths = new Map<string, number>();
  const losses = new Map<WiredLink | string, number>();
  let managed = 0;
  for (const root of exits.keys()) {
    if (depths.has(root)) continue;
    // For each bridge and each switch, the parts that its loss would cut off from the root.
    const cutOff = new Map<WiredLink | string, Part[]>();
    const visit = (name: string, depth: number, entry?: WiredLink): Part & { low: number } => {
      depths.set(name, depth);
      const below = { ...own(name), low: depth };
      const hanging: Part[] = [];
      for (const link of exits.get(name) ?? []) {
        if (link === entry) continue;
        const next = link.ends[link.ends[0] === name ? 1 : 0];
        const seen = depths.get(next);
        const child = seen === undefined ? visit(next, depth + 1, link) : { switches: 0, controllers: 0, low: seen };
        below.switches += child.switches;
        below.controllers += child.controllers;
        below.low = Math.min(below.low, child.low);
        if (seen === undefined && child.low >= depth) hanging.push(child);
        if (seen === undefined && child.low > depth) cutOff.set(link, [child]);
      }
      cutOff.set(name, hanging);
      return below;
    };
    const island = visit(root, 0);
    const replicas = wiring.replicasOf(root).length;
    const served = ({ switches, controllers }: Part) => (2 * controllers > replicas ? switches : 0);
    managed += served(island);
    for (const [failed, parts] of cutOff) {
      const rest = parts.reduce(without, typeof failed === 'string' ? without(island, own(failed)) : island);
      losses.set(
        failed,
        [rest, ...parts].reduce((lost, part) => lost - served(part), served(island)),
      );
    }
  }
  return { managedWithout: (part) => managed - (losses.get(part) ?? 0) };
}
