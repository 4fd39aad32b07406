import type { Link } from '../../topologies/graph.js';
import type { LinkQuality, NamedLink } from './change.js';
import type { LinkSettings } from './scenario.js';

export const PERFECT_LINKS: LinkSettings = {
  bandwidth: null,
  delayMs: 0,
  jitterMs: 0,
  loss: 0,
  each: [],
  impaired: [],
  fromTopology: { delay: false, bandwidth: false },
};

/** The same for a link's ends in either order. */
export function pairKey([one, other]: Link): string {
  return one < other ? `${one} ${other}` : `${other} ${one}`;
}

/** Each link as a scenario names it: with its number only where it has parallel ones. */
export function namedLinks(links: readonly Link[]): NamedLink[] {
  const counts = new Map<string, number>();
  const numbered = links.map((link) => {
    const cable = (counts.get(pairKey(link)) ?? 0) + 1;
    counts.set(pairKey(link), cable);
    return { link, cable };
  });
  return numbered.map(({ link, cable }) => (counts.get(pairKey(link)) === 1 ? { link } : { link, cable }));
}

/** Looks up what entries such as those of `links.each` say about one cable. */
export function entryFinder(
  entries: readonly (NamedLink & Partial<LinkQuality>)[],
): (link: NamedLink) => Partial<LinkQuality> {
  const byPair = new Map<string, (typeof entries)[number][]>();
  for (const entry of entries) byPair.set(pairKey(entry.link), [...(byPair.get(pairKey(entry.link)) ?? []), entry]);
  return ({ link, cable: number = 1 }) => {
    const found: Partial<LinkQuality> = {};
    for (const { link: _, cable = number, ...quality } of byPair.get(pairKey(link)) ?? []) {
      if (cable === number) Object.assign(found, quality);
    }
    return found;
  };
}

/** Looks up the quality that a cable starts with. A program may have made settings that hold only bandwidths. */
export function qualityFinder(settings: LinkSettings): (link: NamedLink) => LinkQuality {
  const { bandwidth, delayMs, jitterMs, loss, each, impaired } = { ...PERFECT_LINKS, ...settings };
  const own = entryFinder([...each, ...impaired]);
  return (link) => ({ bandwidth, delayMs, jitterMs, loss, ...own(link) });
}

export function linkQualities(settings: LinkSettings, links: readonly Link[]): LinkQuality[] {
  return namedLinks(links).map(qualityFinder(settings));
}
