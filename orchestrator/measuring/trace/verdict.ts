import type { FrameTrace, TracedExit, TracedHop } from '../../results/trace.js';
import { describeDecision, describeExit, describeExits } from '../../results/trace-text.js';

type Verdict = Pick<FrameTrace, 'outcome' | 'summary' | 'hops' | 'way'>;

const onward = (hop: TracedHop | undefined): number[] =>
  hop?.exits.flatMap((exit) => (exit.fate === 'forwarded' && exit.hop !== undefined ? [exit.hop] : [])) ?? [];

/** Marks each exit that closes a loop. Returns the way to the first such loop and once round it. */
function markLoops(hops: readonly TracedHop[]): { way: number[]; back: number } | undefined {
  let first: { way: number[]; back: number } | undefined;
  const way: number[] = [];
  const seen = new Set<number>();
  const visit = (index: number) => {
    seen.add(index);
    way.push(index);
    for (const exit of hops[index]?.exits ?? []) {
      if (exit.hop === undefined) continue;
      if (!seen.has(exit.hop)) visit(exit.hop);
      else if (way.includes(exit.hop)) {
        exit.fate = 'loop';
        first ??= { way: [...way], back: exit.hop };
      }
    }
    way.pop();
  };
  visit(0);
  return first;
}

/** The shortest way to each hop that a copy gets to from `start`, the longest last. */
function waysFrom(hops: readonly TracedHop[], start: number): Map<number, number[]> {
  const ways = new Map([[start, [start]]]);
  for (const [index, way] of ways)
    for (const next of onward(hops[index])) if (!ways.has(next)) ways.set(next, [...way, next]);
  return ways;
}

/**
 * Of all copies of a frame, picks the one that tells most, and words its fate. `distances` gives each switch's number of
 * links from the receiver.
 */
export function verdictOn(hops: TracedHop[], to: string, distances: ReadonlyMap<string, number>): Verdict {
  const at = (index: number | undefined) => hops[index ?? 0] as TracedHop;
  const names = (way: readonly number[]) => way.map((index) => at(index).switch).join(' > ');
  const loop = markLoops(hops);
  const ways = waysFrom(hops, 0);
  const wayTo = (fate: TracedExit['fate']) =>
    [...ways].find(([index]) => at(index).exits.some((exit) => exit.fate === fate))?.[1];
  const [delivery, packetIn] = [wayTo('delivered'), wayTo('packet-in')];

  if (loop) {
    const { way, back } = loop;
    const last = at(way.at(-1));
    const round = names([...way.slice(way.indexOf(back)), back]);
    const summary =
      `It goes round ${round}${delivery ? `, though a copy reaches ${to}` : ` and never reaches ${to}`}.\n` +
      `The loop closes at ${last.switch}, where ${describeDecision(last)}.`;
    return { outcome: 'loop', summary, hops, way };
  }
  if (delivery)
    return { outcome: 'delivered', summary: `It reaches ${to} by ${names(delivery)}.`, hops, way: delivery };
  if (packetIn) {
    const last = at(packetIn.at(-1));
    const summary = `${last.switch} hands it to the controller as a packet-in, since ${describeDecision(last)}.`;
    return { outcome: 'packet-in', summary, hops, way: packetIn };
  }

  // The switch that had it nearest to the receiver has failed to bring it nearer, wherever it dies afterwards.
  const distance = (index: number) => distances.get(at(index).switch) ?? hops.length;
  const nearest = [...ways.keys()].reduce((best, index) => (distance(index) < distance(best) ? index : best));
  const astray = [...waysFrom(hops, nearest).values()].findLast((way) => onward(at(way.at(-1))).length === 0) ?? [];
  const [turn, last] = [at(nearest), at(astray.at(-1))];
  const isOnBrokenLink = ({ fate, link }: TracedExit) => fate === 'lost' && link !== null;
  const cut = hops.find((hop) => hop !== turn && hop !== last && hop.exits.some(isOnBrokenLink));
  const sentences = [
    `It dies at ${last.switch}, where ${describeDecision(last)}${last.exits.length > 0 ? `: ${describeExits(last)}` : ''}.`,
    turn !== last &&
      `It was nearest to ${to} at ${turn.switch}, where ${describeDecision(turn)}: ${describeExits(turn)}.`,
    cut && `${cut.switch} also sends it ${cut.exits.filter(isOnBrokenLink).map(describeExit).join('; ')}.`,
  ];
  const way = [...(ways.get(nearest) ?? []), ...astray.slice(1)];
  return { outcome: 'dropped', summary: sentences.filter(Boolean).join('\n'), hops, way };
}
