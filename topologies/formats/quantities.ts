import type { LinkFacts } from '../graph.js';

/** Something that a file can say of a link, with the names and units that it goes by. */
export interface Quantity {
  readonly fact: keyof LinkFacts;
  readonly name: string;
  /** What an attribute's name starts with. The rest of the name may be a unit. */
  readonly stems: RegExp;
  /** In the fact's own unit. */
  readonly unitSize: (unit: string) => number | undefined;
  readonly usualUnit: string;
}

const sizes = (table: Record<string, number>) => (unit: string) =>
  Object.entries(table).find(([names]) => names.split(' ').includes(unit.toLowerCase()))?.[1];

const QUANTITIES: readonly Quantity[] = [
  {
    fact: 'delayMs',
    name: 'delay',
    stems: /^(?:link|propagation|prop)?(?:delay|latency)/i,
    unitSize: sizes({
      'ns nsec': 1e-6,
      'us usec μs microseconds': 1e-3,
      'ms msec millis milliseconds': 1,
      's sec seconds': 1e3,
    }),
    usualUnit: 'ms',
  },
  {
    fact: 'lengthKm',
    name: 'length',
    stems: /^(?:link)?(?:length|distance|dist|(?=km$|miles$))/i,
    unitSize: sizes({ 'm metres meters': 1e-3, 'km kilometres kilometers': 1, 'mi miles': 1.609344 }),
    usualUnit: 'km',
  },
  {
    fact: 'bitsPerSecond',
    name: 'bandwidth',
    stems: /^(?:link)?(?:bandwidth|bw|capacity|speed|(?:data|bit)?rate|(?=bitspersecond$|[kmg]b(?:it|yte)?[p/]s$))/i,
    unitSize: bitsIn,
    usualUnit: 'Mbit/s',
  },
  {
    fact: 'lossPercent',
    name: 'loss',
    stems: /^(?:link|packet)?loss(?:rate)?/i,
    unitSize: sizes({ '% percent pct': 1 }),
    usualUnit: '%',
  },
];

function bitsIn(unit: string): number | undefined {
  // The Topology Zoo's LinkSpeedRaw is in bit/s.
  if (/^raw$/i.test(unit)) return 1;
  const [, prefix = '', binary, word, rate = ''] =
    /^(?:([kmgt])(i)?)?(?:(bits?|bytes?|b)(ps|\/?s(?:ec)?|persec(?:ond)?)?|b?e)?$/i.exec(unit) ?? [];
  if (!prefix && !word) return undefined;
  // A capital B is a byte, unless the whole unit is in capitals.
  const isBytes = /^byte/i.test(word ?? '') || (word === 'B' && (/[a-z]/.test(rate) || binary === 'i'));
  return (binary ? 1024 : 1000) ** ' kmgt'.indexOf(prefix.toLowerCase() || ' ') * (isBytes ? 8 : 1);
}

/** People mean bits by `MB` and `MB/S` about as often as bytes. */
export function mayBeBytes(unit: string): boolean {
  return /^[kKMGT]B(?:\/S)?$/.test(unit);
}

/** Groups that hold a link's or a node's own attributes, unlike `queue` in `queue.length`. */
const GROUPS =
  /^(?:(?:param(?:eter)?s?|attr(?:ibute)?s?|prop(?:ertie)?s|opt(?:ion)?s|settings|config|(?:meta)?data|meta|info|vars|labels|link|metrics|tc|netem|location|position|geo|coord(?:inate)?s)\.)+/i;

/** `Delay (µs)`, `delay_us` and `params.delayUs` are one name. Letter case stays, since it tells bytes from bits. */
export function plainName(name: string): string {
  return name
    .slice(0, 60)
    .normalize('NFKC')
    .replace(GROUPS, '')
    .replace(/[\s_()[\]-]/g, '');
}

export interface Meaning {
  readonly quantity: Quantity;
  /** Empty if the name gives none. */
  readonly unit: string;
}

/** The quantity that an attribute's name stands for. */
export function meaningOf(name: string): Meaning | undefined {
  const plain = plainName(name);
  for (const quantity of QUANTITIES) {
    const stem = quantity.stems.exec(plain)?.[0];
    const unit = plain.slice(stem?.length).replace(/^in(?=.)/i, '');
    if (stem !== undefined && (unit === '' || quantity.unitSize(unit))) return { quantity, unit };
  }
  return undefined;
}

/** The quantity that a name such as `delay (ticks)` or `uplink.bw` may stand for, though not for certain. */
export function likelyQuantity(name: string): Quantity | undefined {
  return meaningOf(name.slice(0, 60).replace(/^.*\.|[([].*/g, ''))?.quantity;
}
