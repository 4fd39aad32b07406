import type { Place } from '../distance.js';
import { quoted } from '../file-error.js';
import type { LinkFacts } from '../graph.js';
import { likelyQuantity, type Meaning, mayBeBytes, meaningOf, plainName, type Quantity } from './quantities.js';

/** The named values of a node, an edge or a graph, whatever the format calls them: data, columns, members. */
export type Attributes = Iterable<readonly [string, unknown]>;

const COORDINATES = new Map(
  Object.entries({ longitude: 'longitude lon long lng', latitude: 'latitude lat', x: 'x', y: 'y', pos: 'pos' }).flatMap(
    ([coordinate, names]) => names.split(' ').map((name) => [name, coordinate]),
  ),
);

const coordinateOf = (name: string) => COORDINATES.get(plainName(name).toLowerCase());
const UNIT_SUFFIX = /units?$/i;

/** A decimal comma counts as a point, unless it may as well group thousands, as in 1,500. */
export function readNumber(value: unknown): number | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? value : undefined;
  if (typeof value !== 'string') return undefined;
  const text = value.trim().replace('\u2212', '-');
  if (!/^[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?$/i.test(text)) return undefined;
  return /^[-+]?[1-9]\d{0,2},\d{3}$/.test(text) ? undefined : readNumber(Number(text.replace(',', '.')));
}

/** Without the binary noise that a change of unit leaves. */
export function scaled(amount: number, factor: number): number {
  return Number((amount * factor).toPrecision(12));
}

export function onGlobe(longitude?: number, latitude?: number): Place | undefined {
  if (longitude === undefined || latitude === undefined) return undefined;
  return Math.abs(longitude) <= 360 && Math.abs(latitude) <= 90 ? { longitude, latitude } : undefined;
}

/** Finds links' facts and nodes' places among freely named attributes, and remembers what it assumed or ignored. */
export class AttributeReader {
  private readonly notes = new Map<string, string>();
  private readonly meanings = new Map<string, Meaning | undefined>();
  private readonly likely = new Map<string, Quantity | undefined>();
  private readonly unclear = new Set<keyof LinkFacts>();
  private readonly graphUnits: Map<Quantity, string>;
  private placeNote: string | undefined;

  static reads(name: string): boolean {
    return meaningOf(name.replace(UNIT_SUFFIX, '')) !== undefined || coordinateOf(name) !== undefined;
  }

  /** The graph's own attributes may give units, as in `delay_unit`. */
  constructor(graph: Attributes = []) {
    this.graphUnits = this.unitsAmong(graph);
  }

  facts(attributes: Attributes): LinkFacts {
    const facts: Partial<Record<keyof LinkFacts, number>> = {};
    const units = this.unitsAmong(attributes);
    const doubtful: string[] = [];
    for (const [name, value] of attributes) {
      const meaning = this.meaning(name);
      if (!meaning && /[.([]/.test(name) && typeof value !== 'object') doubtful.push(name);
      if (!meaning || isBlank(value) || meaning.quantity.fact in facts) continue;
      const { quantity, unit } = meaning;
      const amount = this.amount(name, value, quantity, unit || units.get(quantity) || this.graphUnits.get(quantity));
      if (amount !== undefined) facts[quantity.fact] = amount;
    }
    for (const name of doubtful) this.doubt(name, facts);
    return facts;
  }

  place(attributes: Attributes): Place | undefined {
    const given = new Map<string | undefined, unknown>();
    for (const [name, value] of attributes) {
      const coordinate = coordinateOf(name);
      if (!isBlank(value) && !given.has(coordinate)) given.set(coordinate, value);
    }
    const numbers = (...names: string[]) => names.map((name) => readNumber(given.get(name)));

    if (given.has('longitude') || given.has('latitude')) {
      const place = onGlobe(...numbers('longitude', 'latitude'));
      const found = quoted(`${shown(given.get('longitude'))} ${shown(given.get('latitude'))}`);
      if (!place) this.note('place', `Ignored a longitude and latitude that are no place on the globe: ${found}.`);
      return place;
    }
    const pair = given.get('pos');
    const [x, y] = Array.isArray(pair) ? pair.slice(0, 2).map(readNumber) : numbers('x', 'y');
    if (x === undefined || y === undefined) return undefined;
    const globe = Array.isArray(pair) ? onGlobe(x, y) : undefined;
    this.placeNote = globe
      ? 'Assumed that "pos" is a longitude and a latitude.'
      : 'Assumed that x and y are in km. If they are degrees, call them "longitude" and "latitude".';
    return globe ?? { x, y };
  }

  /** For the draft, once all is read. */
  remarks(): { notes: string[]; placeNote?: string; unclearFacts: (keyof LinkFacts)[] } {
    return { notes: [...this.notes.values()], placeNote: this.placeNote, unclearFacts: [...this.unclear] };
  }

  private amount(name: string, value: unknown, quantity: Quantity, statedUnit?: string): number | undefined {
    const text = shown(value).normalize('NFKC').trim();
    const [, digits, ownUnit] = /^([-+]?[\d.,]+(?:e[-+]?\d+)?) ?(\D*)$/i.exec(text) ?? [];
    const number = readNumber(digits);
    const unit = ownUnit || statedUnit || quantity.usualUnit;
    const size = quantity.unitSize(unit);
    if (number === undefined || !size || !isPossible(quantity, number)) {
      this.unclear.add(quantity.fact);
      const mend = `Write it like "1.5 ${quantity.usualUnit}".`;
      this.note(
        `bad ${quantity.fact}`,
        `Ignored ${quoted(name)} where it is unclear, first at ${quoted(text)}. ${mend}`,
      );
      return undefined;
    }
    if (!ownUnit && !statedUnit) {
      const mend = 'If not, add the unit to the name or to each value.';
      this.note(`unit ${quantity.fact}`, `Assumed that ${quoted(name)} is in ${quantity.usualUnit}. ${mend}`);
    }
    if (mayBeBytes(unit)) {
      this.note('bytes', `Assumed that ${quoted(unit)} counts bits. For bytes, write "${unit.charAt(0)}B/s".`);
    }
    return scaled(number, size);
  }

  private doubt(name: string, facts: LinkFacts): void {
    if (!this.likely.has(name)) this.likely.set(name, likelyQuantity(name));
    const quantity = this.likely.get(name);
    if (!quantity || quantity.fact in facts) return;
    this.unclear.add(quantity.fact);
    const mend = `If it is the link's own, call it like "${quantity.name} (${quantity.usualUnit})".`;
    this.note(`doubt ${quantity.fact}`, `Ignored ${quoted(name)}, whose meaning or unit is not known. ${mend}`);
  }

  private unitsAmong(attributes: Attributes): Map<Quantity, string> {
    const units = new Map<Quantity, string>();
    for (const [name, value] of attributes) {
      const meaning = UNIT_SUFFIX.test(name) && this.meaning(name.replace(UNIT_SUFFIX, ''));
      if (meaning && typeof value === 'string') units.set(meaning.quantity, value.trim());
    }
    return units;
  }

  private meaning(name: string) {
    if (!this.meanings.has(name)) this.meanings.set(name, meaningOf(name));
    return this.meanings.get(name);
  }

  private note(topic: string, text: string): void {
    if (!this.notes.has(topic)) this.notes.set(topic, text);
  }
}

function isPossible({ fact }: Quantity, amount: number): boolean {
  return fact === 'bitsPerSecond' ? amount > 0 : amount >= 0 && (fact !== 'lossPercent' || amount <= 100);
}

function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && /^(?:nan|none)?$/i.test(value.trim()));
}

function shown(value: unknown): string {
  return typeof value === 'object' ? '...' : String(value ?? '').slice(0, 100);
}
