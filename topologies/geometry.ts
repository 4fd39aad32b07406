import type { Graph } from './graph.js';
import { bounds, layout, type Point } from './layout.js';

/** A drawing in pixels, with a margin for labels. */
export interface Geometry {
  readonly width: number;
  readonly height: number;
  /** Of a switch's circle, which holds its name in type of 11 px. */
  readonly radius: number;
  readonly points: ReadonlyMap<string, Point>;
  /** SVG path data by link index, from the link's first switch to its second. */
  readonly linkPaths: readonly string[];
}

const RADIUS = 16;
const MARGIN = 64;
const LARGEST_SIDE = 4000;

/** Scales the layout until neighbouring switches are about `spacing` pixels apart. */
export function drawingGeometry(graph: Graph, spacing = 64): Geometry {
  const unit = layout(graph);
  const box = bounds([...unit.values()]);
  const scale = Math.min(LARGEST_SIDE, Math.max(spacing / closeGap([...unit.values()]), 2 * spacing));
  const toPixels = (offset: number) => Math.round(MARGIN + offset * scale);
  const points = new Map(
    [...unit].map(([name, { x, y }]) => [name, { x: toPixels(x - box.left), y: toPixels(y - box.top) }]),
  );
  return {
    width: toPixels(box.width) + MARGIN,
    height: toPixels(box.height) + MARGIN,
    radius: RADIUS,
    points,
    linkPaths: linkPaths(graph, points),
  };
}

/** The distance to the nearest other switch that nine switches in ten have, so that one tight pair does not set the scale. */
function closeGap(points: Point[]): number {
  const gaps = points.map((point) => {
    let least = Infinity;
    for (const other of points) {
      if (other !== point) least = Math.min(least, (other.x - point.x) ** 2 + (other.y - point.y) ** 2);
    }
    return least;
  });
  return Math.sqrt(gaps.sort((a, b) => a - b)[Math.floor(gaps.length / 10)] ?? Infinity);
}

/** Parallel links fan out, and a link bows aside where it would seem to end at a switch that it only passes. */
function linkPaths(graph: Graph, points: Map<string, Point>): string[] {
  const bundles = new Map<string, number[]>();
  for (const [index, link] of graph.links.entries()) {
    const key = link.toSorted().join(' ');
    bundles.set(key, [...(bundles.get(key) ?? []), index]);
  }
  const everyPoint = [...points.values()];
  return graph.links.map((link, index) => {
    const [from, to] = link.map((name) => points.get(name)) as [Point, Point];
    const bundle = bundles.get(link.toSorted().join(' ')) ?? [index];
    const fan = (bundle.indexOf(index) - (bundle.length - 1) / 2) * Math.min(9, 40 / bundle.length);
    const bow = bundle.length > 1 ? (link[0] < link[1] ? fan : -fan) : detour(from, to, everyPoint);
    if (bow === 0) return `M${from.x} ${from.y}L${to.x} ${to.y}`;
    // A quadratic curve goes half way to its control point.
    const reach = (2 * bow) / (Math.hypot(to.x - from.x, to.y - from.y) || 1);
    const x = Math.round((from.x + to.x) / 2 - (to.y - from.y) * reach);
    const y = Math.round((from.y + to.y) / 2 + (to.x - from.x) * reach);
    return `M${from.x} ${from.y}Q${x} ${y} ${to.x} ${to.y}`;
  });
}

/** How far the middle of a link must move sideways to clear the first switch in its way; 0 if there is none. */
function detour(from: Point, to: Point, points: Point[]): number {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const length = Math.hypot(dx, dy);
  const clearance = RADIUS + 4;
  for (const { x, y } of points) {
    const along = ((x - from.x) * dx + (y - from.y) * dy) / length ** 2;
    const aside = ((y - from.y) * dx - (x - from.x) * dy) / length;
    if (along > 0.1 && along < 0.9 && Math.abs(aside) < clearance) {
      return (aside > 0 ? aside - clearance : aside + clearance) / (4 * along * (1 - along));
    }
  }
  return 0;
}
