export const FONT = 'Helvetica, Arial, sans-serif';
export const INK = '#1c2530';

/** Okabe and Ito's colours, which stay apart under colour blindness; dark and light alternate, for grey print. */
const COLOURS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#d55e00', '#56b4e9', '#444444', '#b8a900'];

export function cycled<Item>(items: readonly Item[], index: number): Item {
  return items[index % items.length] as Item;
}

export function seriesColour(index: number): string {
  return cycled(COLOURS, index);
}
