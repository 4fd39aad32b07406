export const rounded = (value: number): number => Math.round(value * 10) / 10;

/** The time between two moments, or null if either never came. */
export function elapsed(from: number | undefined, to: number | undefined): number | null {
  return from === undefined || to === undefined ? null : rounded(to - from);
}

type Figures = readonly (number | null | undefined)[];

function fold(values: Figures, combine: (measured: number[]) => number): number | null {
  const measured = values.filter((value) => typeof value === 'number');
  return measured.length > 0 ? combine(measured) : null;
}

/** These skip what was not measured, and give null when nothing was. */
export const largest = (values: Figures) => fold(values, (all) => all.reduce((one, other) => Math.max(one, other)));
export const smallest = (values: Figures) => fold(values, (all) => all.reduce((one, other) => Math.min(one, other)));
export const total = (values: Figures) => fold(values, (all) => all.reduce((sum, value) => sum + value, 0));
export const mean = (values: Figures) =>
  fold(values, (all) => Math.round((100 * (total(all) ?? 0)) / all.length) / 100);
