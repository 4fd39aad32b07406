import type { Graph } from './graph.js';
import { seededRandom } from './random.js';
import { hopMatrix } from './traversal.js';

export interface Point {
  x: number;
  y: number;
}

/** Places a connected graph, in the order of its switches, so that distances on the page resemble hop counts. */
export function stressLayout(graph: Graph): Point[] {
  const hops = hopMatrix(graph);
  const [xs, ys] = classicalScaling(hops) as [Float64Array, Float64Array];
  // A sweep takes time in the square of the size; the start is good enough for large graphs to need few.
  const sweeps = Math.min(300, Math.ceil(3e7 / hops.length ** 2));
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (const [index, row] of hops.entries()) relax(index, xs, ys, row);
  }
  return hops.map((_, index) => ({ x: xs[index] as number, y: ys[index] as number }));
}

/** One step of stress majorisation: the mean of where each other switch would have this one, near ones counting most. */
function relax(moved: number, xs: Float64Array, ys: Float64Array, hops: Uint16Array): void {
  const ownX = xs[moved] as number;
  const ownY = ys[moved] as number;
  let x = 0;
  let y = 0;
  let weights = 0;
  for (let index = 0; index < hops.length; index++) {
    const wanted = hops[index] as number;
    if (wanted === 0) continue;
    const otherX = xs[index] as number;
    const otherY = ys[index] as number;
    const dx = ownX - otherX;
    const dy = ownY - otherY;
    const stretch = wanted / (Math.sqrt(dx * dx + dy * dy) || 1);
    const weight = 1 / (wanted * wanted);
    x += weight * (otherX + dx * stretch);
    y += weight * (otherY + dy * stretch);
    weights += weight;
  }
  if (weights === 0) return;
  xs[moved] = x / weights;
  ys[moved] = y / weights;
}

/** The two main axes of the hop matrix, by power iteration: a start free of the tangles that a random one has. */
function classicalScaling(hops: Uint16Array[]): Float64Array[] {
  const random = seededRandom(1);
  const squares = hops.map((row) => new Float64Array(row).map((distance) => distance * distance));
  const axes: Float64Array[] = [];
  return [0, 1].map(() => {
    let axis = centred(Float64Array.from(hops, random));
    let eigenvalue = 0;
    for (let step = 0; step < 30; step++) {
      // Adding a share of the old vector keeps negative eigenvalues, which are no direction on the page, from winning.
      const image = centred(Float64Array.from(squares, (row) => -dot(row, axis) / 2));
      eigenvalue = dot(image, axis);
      let next = plus(image, axis, Math.sqrt(dot(image, image)) / 2);
      for (const earlier of axes) next = plus(next, earlier, -dot(next, earlier));
      const length = Math.sqrt(dot(next, next)) || 1;
      axis = next.map((value) => value / length);
    }
    axes.push(axis);
    // The jitter parts switches that the axes cannot tell apart, such as sibling leaves.
    return axis.map((value) => value * Math.sqrt(Math.abs(eigenvalue)) + random() / 100);
  });
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += (a[index] as number) * (b[index] as number);
  return sum;
}

function plus(a: Float64Array, b: Float64Array, factor: number): Float64Array {
  return a.map((value, index) => value + factor * (b[index] as number));
}

function centred(vector: Float64Array): Float64Array {
  const mean = vector.reduce((sum, value) => sum + value, 0) / vector.length;
  return vector.map((value) => value - mean);
}
