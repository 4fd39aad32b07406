import type { NetworkResult } from '../../orchestrator/results/result.js';
import { neighbours } from '../../topologies/adjacency.js';
import { drawingGeometry, type Geometry } from '../../topologies/geometry.js';
import type { Point } from '../../topologies/layout.js';

/** The room that a page or a paper gives the drawing, in pixels. */
const ROOM = { width: 760, height: 560 };
const WIDEST_SPACING = 150;
const BUSY_SWITCH = 24;

/** Where everything lies. A large network is shown shrunk, and its switches shrink with it. */
export interface Canvas extends Geometry {
  readonly room: typeof ROOM;
  /** Of switches and controllers. */
  readonly points: ReadonlyMap<string, Point>;
  /** The length that is one pixel once the drawing is fitted to its room; for all that should not shrink. */
  readonly pixel: number;
  /** The width of a one-pixel line, which is less where switches are tiny or many links meet. */
  readonly line: number;
}

export function canvasFor(network: NetworkResult, labelled: boolean, room = ROOM): Canvas {
  const spacing = labelled ? 68 : 50;
  const crowding = ({ width, height }: Geometry) => Math.max(width / room.width, height / room.height);
  const tight = drawingGeometry(network, spacing);
  const roomy = crowding(tight) < 1;
  const geometry = roomy ? drawingGeometry(network, Math.min(WIDEST_SPACING, spacing / crowding(tight))) : tight;
  const pixel = roomy ? 1 : Number(crowding(tight).toFixed(2));

  const points = new Map(geometry.points);
  for (const controller of network.controllers) {
    const at = pointOf(geometry, controller.switch);
    const reach = geometry.radius + 32 * pixel;
    const obstacles = [
      ...[...points.values()].filter((point) => point !== at),
      ...neighbours(network, controller.switch).map(({ name }) => towards(at, pointOf(geometry, name), reach)),
      ...(labelled ? [{ x: at.x, y: at.y + reach }] : []),
    ];
    points.set(controller.name, freestSpot(at, reach, obstacles, geometry));
  }
  const hasHub = network.switches.some((name) => neighbours(network, name).length > BUSY_SWITCH);
  return { ...geometry, room, points, pixel, line: pixel * (hasHub ? 0.4 : pixel > 2 ? 0.75 : 1) };
}

export function pointOf({ points }: Geometry, name: string): Point {
  const point = points.get(name);
  if (!point) throw new Error(`${name} is not in the network`);
  return point;
}

function distance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

function towards(from: Point, to: Point, length: number): Point {
  const share = length / (distance(from, to) || 1);
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

/** The spot within `reach` of a switch that is farthest from all obstacles; among equals, the one farthest out. */
function freestSpot(at: Point, reach: number, obstacles: Point[], { width, height }: Geometry): Point {
  const middle = { x: width / 2, y: height / 2 };
  const score = (spot: Point) =>
    Math.min(2 * reach, ...obstacles.map((obstacle) => distance(spot, obstacle))) + distance(spot, middle) / 100;
  const spots = [reach, 0.73 * reach].flatMap((length) =>
    Array.from({ length: 32 }, (_, step) => {
      const angle = (2 * Math.PI * step) / 32;
      return { x: Math.round(at.x - length * Math.cos(angle)), y: Math.round(at.y - length * Math.sin(angle)) };
    }),
  );
  return spots.reduce((best, spot) => (score(spot) > score(best) ? spot : best));
}
