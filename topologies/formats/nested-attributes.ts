import type { Attributes } from './attributes.js';
import { asText, field, isObject, membersOf } from './json.js';

/** What these hold is of a drawing, or of a link's ends, and not of the link or node itself. */
const FOREIGN = /graphics$|^(?:style|viz|view|layout|source|target|from|to|src|dst|dest)$/i;
const MAX_DEPTH = 4;

/** An object's members, and after them those of the objects within it, under names such as `params.delay`. */
export function nestedAttributes(object: unknown): Attributes {
  const found: [string, unknown][] = [];
  const within = ([outer, value]: [string, unknown]) =>
    membersOf(FOREIGN.test(outer) ? undefined : value)
      // Further in, x and y are those of a drawing.
      .filter(([name]) => !/^(?:x|y|pos)$/i.test(name))
      .map(([name, inner]): [string, unknown] => [`${outer.slice(0, 60)}.${name}`, inner]);
  let level = membersOf(object);
  for (let depth = 0; depth < MAX_DEPTH; depth++, level = level.flatMap(within)) {
    for (const [name, value] of level) found.push([name, withUnit(value)]);
  }
  return found;
}

/** `{"value": 7, "unit": "ms"}` is `7 ms`. */
function withUnit(value: unknown): unknown {
  const amount = isObject(value) ? asText(field(value, 'value')) : undefined;
  return amount === undefined ? value : `${amount} ${asText(field(value, 'unit', 'units')) ?? ''}`;
}
