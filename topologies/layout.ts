import { forceCollide, forceSimulation } from 'd3-force';
import { neighbours } from './adjacency.js';
import type { Graph } from './graph.js';
import { type Point, stressLayout } from './stress.js';
import { components, distances, shortestPathTree } from './traversal.js';

export type { Point } from './stress.js';

/** Positions by switch. Until the final scaling, a link is about one unit long. */
type Drawing = Map<string, Point>;

/** A position for every switch, centred in the unit square with y downwards. The same graph always gives the same. */
export function layout(graph: Graph): Map<string, Point> {
  const parts = components(graph).map((switches) => {
    const members = new Set(switches);
    return drawConnected({ switches, links: graph.links.filter(([end]) => members.has(end)) });
  });
  const drawing = shelve(parts);
  const { left, top, width, height } = bounds([...drawing.values()]);
  const scale = Math.max(width, height) || 1;
  const scaled = (offset: number, extent: number) => Math.round((0.5 + (offset - extent / 2) / scale) * 1e6) / 1e6 || 0;
  return new Map(
    graph.switches.map((name) => {
      const { x, y } = drawing.get(name) as Point;
      return [name, { x: scaled(x - left, width), y: scaled(y - top, height) }];
    }),
  );
}

function drawConnected(graph: Graph): Drawing {
  const degree = (name: string) => new Set(neighbours(graph, name).map((neighbour) => neighbour.name)).size;
  const degrees = graph.switches.map(degree);
  const isTree = degrees.reduce((sum, each) => sum + each, 0) === 2 * (graph.switches.length - 1);
  if (degrees.every((each) => each <= 2)) {
    const order = walk(graph, graph.switches.find((name) => degree(name) < 2) ?? (graph.switches[0] as string));
    return isTree ? serpentine(order) : circle(order);
  }
  if (degrees.every((each) => each === graph.switches.length - 1)) return circle(graph.switches);
  return isTree ? radialTree(graph) : mesh(graph);
}

/** The switches of a line or ring in the order of their cables. */
function walk(graph: Graph, start: string): string[] {
  const order = new Set([start]);
  for (const current of order) {
    const next = neighbours(graph, current).find(({ name }) => !order.has(name));
    if (next) order.add(next.name);
  }
  return [...order];
}

/** A long line folds back and forth, since one row would leave no room between its switches. */
function serpentine(order: readonly string[]): Drawing {
  const columns = order.length <= 8 ? order.length : Math.ceil(Math.sqrt(order.length));
  return new Map(
    order.map((name, index) => {
      const [row, step] = [Math.floor(index / columns), index % columns];
      return [name, { x: row % 2 === 0 ? step : columns - 1 - step, y: row }];
    }),
  );
}

/** Clockwise from the top. */
function polar(radius: number, turns: number): Point {
  return { x: radius * Math.sin(2 * Math.PI * turns), y: -radius * Math.cos(2 * Math.PI * turns) };
}

function circle(order: readonly string[]): Drawing {
  const radius = 0.5 / Math.sin(Math.PI / order.length);
  return new Map(order.map((name, index) => [name, polar(radius, index / order.length)]));
}

/** Levels become circles around the tree's centre, and each subtree gets a wedge as wide as it has leaves. */
function radialTree(graph: Graph): Drawing {
  const farthestFrom = (name: string) => [...distances(graph, name).keys()].at(-1) as string;
  const end = farthestFrom(graph.switches[0] as string);
  const [fromEnd, fromOtherEnd] = [distances(graph, end), distances(graph, farthestFrom(end))];
  const reach = (name: string) => Math.max(fromEnd.get(name) ?? 0, fromOtherEnd.get(name) ?? 0);
  const centre = graph.switches.reduce((best, name) => (reach(name) < reach(best) ? name : best));

  const tree = shortestPathTree(graph, centre);
  const wedges = new Map<string, { depth: number; middle: number }>();
  let leaves = 0;
  const spread = (current: string, depth: number) => {
    const first = leaves;
    for (const { name, link } of neighbours(graph, current)) {
      if (tree.get(name)?.link === link) spread(name, depth + 1);
    }
    if (leaves === first) leaves++;
    wedges.set(current, { depth, middle: (first + leaves - 1) / 2 });
  };
  spread(centre, 0);
  const step = Math.max(1, leaves / (2 * Math.PI * reach(centre)));
  return new Map([...wedges].map(([name, { depth, middle }]) => [name, polar(depth * step, middle / leaves)]));
}

function mesh(graph: Graph): Drawing {
  const points = stressLayout(graph);
  const { width, height } = bounds(points);
  const clearance = Math.max(0.25, Math.min(0.45, (0.3 * Math.max(width, height)) / Math.sqrt(points.length)));
  forceSimulation(points).force('collide', forceCollide(clearance)).stop().tick(40);
  const drawing = new Map(graph.switches.map((name, index) => [name, points[index] as Point]));
  straighten(graph, drawing);
  return drawing;
}

/** Turns a drawing so that its links run level and upright if they can, and the first switches come top left. */
function straighten(graph: Graph, drawing: Drawing): void {
  const points = [...drawing.values()];
  // Four times the angle is the same for all four directions of a grid, so those add up and any others cancel.
  let [cosines, sines] = [0, 0];
  for (const link of graph.links) {
    const [a, b] = link.map((name) => drawing.get(name)) as [Point, Point];
    const angle = 4 * Math.atan2(b.y - a.y, b.x - a.x);
    cosines += Math.cos(angle);
    sines += Math.sin(angle);
  }
  const turn = -Math.atan2(sines, cosines) / 4;
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  const move = (to: (point: Point) => Point) => {
    for (const point of points) Object.assign(point, to(point));
  };
  move(({ x, y }) => ({ x: x * cos - y * sin, y: x * sin + y * cos }));

  const [first, second] = points as [Point, Point];
  const { left, top, width, height } = bounds(points);
  if (first.x > left + width / 2) move(({ x, y }) => ({ x: -x, y }));
  if (first.y > top + height / 2) move(({ x, y }) => ({ x, y: -y }));
  const isSquare = Math.abs(width - height) < 0.05 * width;
  if (isSquare ? second.y - first.y > second.x - first.x : height > width) move(({ x, y }) => ({ x: y, y: x }));
}

/** Sets the parts of a graph side by side in rows, largest first. */
function shelve(parts: Drawing[]): Drawing {
  const boxes = parts.toSorted((a, b) => b.size - a.size).map((part) => ({ part, ...bounds([...part.values()]) }));
  const area = boxes.reduce((sum, { width, height }) => sum + (width + 1) * (height + 1), 0);
  const rowWidth = Math.max(Math.sqrt(area), ...boxes.map(({ width }) => width));
  const drawing: Drawing = new Map();
  let [x, y, rowHeight] = [0, 0, 0];
  for (const { part, left, top, width, height } of boxes) {
    if (x + width > rowWidth) [x, y, rowHeight] = [0, y + rowHeight + 1, 0];
    for (const [name, point] of part) drawing.set(name, { x: x + point.x - left, y: y + point.y - top });
    x += width + 1;
    rowHeight = Math.max(rowHeight, height);
  }
  return drawing;
}

export function bounds(points: readonly Point[]): { left: number; top: number; width: number; height: number } {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return { left, top, width: Math.max(...xs) - left, height: Math.max(...ys) - top };
}
