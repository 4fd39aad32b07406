import { kilometresBetween, type Place } from './distance.js';
import { numberedGraph, type Pair } from './generators.js';
import type { Topology } from './graph.js';

// The pan-European reference networks of COST 266. Cities are numbered from 1 in the order given.

const BASIC_CITIES = words(`
  Amsterdam Athens Barcelona Belgrade Berlin Bordeaux Brussels Budapest Copenhagen Dublin Frankfurt Glasgow Hamburg
  London Lyon Madrid Milan Munich Oslo Paris Prague Rome Stockholm Strasbourg Vienna Warsaw Zagreb Zurich`);
const BASIC_LINKS = words(`
  1-7 1-12 1-13 1-14 2-4 2-22 3-15 3-16 4-8 4-27 5-9 5-13 5-18 5-21 5-26 6-16 6-20 7-11 7-20 8-21 8-26 9-19 10-12
  10-14 11-13 11-18 11-24 14-20 15-20 15-28 17-18 17-22 17-28 18-25 19-23 20-24 21-25 22-27 23-26 24-28 25-27`);

/**
 * Longitudes and latitudes from SNDlib's cost266. They serve all five networks, since those of its nobel-eu are degrees
 * and minutes written as decimals, which moves the cities by tens of kilometres.
 */
const PLACES = new Map(
  words(`
    Amsterdam:4.9,52.35 Athens:23.73,38 Barcelona:2.18,41.37 Belgrade:20.5,44.83 Berlin:13.4,52.52
    Birmingham:-1.88,52.47 Bordeaux:-0.57,44.85 Brussels:4.35,50.83 Budapest:19.08,47.5 Copenhagen:12.57,55.72
    Dublin:-6.25,53.33 Dusseldorf:6.78,51.23 Frankfurt:8.67,50.1 Glasgow:-4.25,55.85 Hamburg:10.02,53.55
    Helsinki:24.97,60.17 Krakow:19.95,50.05 Lisbon:-9.13,38.73 London:-0.17,51.5 Lyon:4.83,45.73 Madrid:-3.72,40.42
    Marseille:5.37,43.3 Milan:9.17,45.47 Munich:11.57,48.13 Oslo:10.75,59.93 Palermo:13.35,38.12 Paris:2.33,48.87
    Prague:14.43,50.08 Rome:12.5,41.88 Seville:-5.98,37.38 Sofia:23.33,42.75 Stockholm:18.05,59.33
    Strasbourg:7.77,48.58 Vienna:16.37,48.22 Warsaw:21,52.25 Zagreb:16.02,45.83 Zurich:8.55,47.38`).map(
    (entry): [string, Place] => {
      const [city = '', longitude, latitude] = entry.split(/[:,]/);
      return [city, { longitude: Number(longitude), latitude: Number(latitude) }];
    },
  ),
);

const LARGE_CITIES = [...PLACES.keys()];
const LARGE_LINKS = words(`
  1-8 1-14 1-15 1-19 2-26 2-31 2-36 3-21 3-22 3-30 4-9 4-31 4-36 5-10 5-15 5-24 5-28 5-35 6-14 6-19 7-21 7-22 7-27
  8-12 8-27 9-17 9-28 10-25 10-32 11-14 11-19 12-13 13-15 13-24 13-33 16-25 16-32 16-35 17-35 18-19 18-21 18-30
  19-27 20-22 20-27 20-37 22-29 23-24 23-29 23-37 24-34 26-29 27-33 28-34 29-36 33-37 34-36`);

const CORE_CITIES = words(`
  Amsterdam Berlin Brussels Frankfurt Hamburg London Lyon Milan Munich Paris Prague Rome Strasbourg Vienna Zagreb
  Zurich`);
const NOT_IN_RING = words('1-13 1-14 5-18 5-21 7-20 11-18 15-20');
const ONLY_IN_TRIANGULAR = words(`
  1-11 1-20 3-6 5-11 6-15 7-14 7-24 8-25 8-27 9-13 11-28 13-21 15-17 15-24 17-24 17-27 18-21 18-24 18-28 20-28`);

const credit = (instance: string) =>
  `Data from SNDlib's ${instance} (Orlowski, Pióro, Tomaszewski and Wessäly), by way of TopoHub (Piotr Jurkiewicz).`;
const standIn = (change: string) =>
  `A stand-in, not the original network, whose link list was not found: cost266-bt with ${change}, ` +
  'to match the switch and link counts in Table 2 of Sharma et al. 2016.';

export const COST_266: readonly (Topology & { readonly description: string })[] = [
  {
    name: 'cost266-bt',
    description: 'COST 266 basic network',
    ...network(BASIC_CITIES, BASIC_LINKS),
    notes: [credit('nobel-eu')],
  },
  {
    name: 'cost266-lt',
    description: 'COST 266 large network',
    ...network(LARGE_CITIES, LARGE_LINKS),
    notes: [credit('cost266')],
  },
  {
    name: 'cost266-ct',
    description: 'COST 266 core network',
    ...network(BASIC_CITIES, BASIC_LINKS, CORE_CITIES),
    notes: ['The part of cost266-bt among its 16 core cities.', credit('nobel-eu')],
  },
  {
    name: 'cost266-rt',
    description: 'stand-in for the COST 266 ring network',
    ...network(
      BASIC_CITIES,
      BASIC_LINKS.filter((link) => !NOT_IN_RING.includes(link)),
    ),
    notes: [standIn(`${NOT_IN_RING.length} links removed`), credit('nobel-eu')],
  },
  {
    name: 'cost266-tt',
    description: 'stand-in for the COST 266 triangular network',
    ...network(BASIC_CITIES, [...BASIC_LINKS, ...ONLY_IN_TRIANGULAR]),
    notes: [standIn(`${ONLY_IN_TRIANGULAR.length} links added`), credit('nobel-eu')],
  },
];

function words(text: string): string[] {
  return text.trim().split(/\s+/);
}

function network(cities: string[], links: string[], kept = cities): Omit<Topology, 'name'> {
  const pairs = links.flatMap((link): Pair[] => {
    const [a, b] = link.split('-').map((number) => kept.indexOf(cities[Number(number) - 1] ?? '') + 1);
    return a && b ? [[a, b]] : [];
  });
  const labels = Object.fromEntries(kept.map((city, index) => [`S${index + 1}`, city]));
  const place = (number: number) => PLACES.get(kept[number - 1] ?? '');
  const linkFacts = pairs.map(([a, b]) => ({ lengthKm: kilometresBetween(place(a), place(b)) }));
  return { ...numberedGraph(kept.length, pairs), labels, linkFacts };
}
