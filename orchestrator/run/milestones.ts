import type { LogRecord } from '../../protocols/controller-log.js';

/** When a switch passed each point of its bootstrap, on the lab's clock. */
export interface Milestones {
  ip?: string;
  observed?: number;
  leased?: number;
  session?: number;
  /** The barrier reply after the last change to its tables. */
  ready?: number;
}

/** By switch id. */
export function milestonesOf(records: readonly LogRecord[]): Map<string, Milestones> {
  const all = new Map<string, Milestones>();
  for (const record of records.toSorted((one, other) => one.at - other.at)) {
    if (!('switch' in record) || record.switch === undefined) continue;
    const milestones = all.get(record.switch) ?? {};
    all.set(record.switch, milestones);
    if (record.event === 'observed') milestones.observed ??= record.at;
    if (record.event === 'session-up') milestones.session ??= record.at;
    if (record.event === 'rules-installed') milestones.ready = record.at;
    if (record.event === 'leased') {
      milestones.leased ??= record.at;
      milestones.ip = record.ip;
    }
  }
  return all;
}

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
export const largest = (values: Figures) => fold(values, (all) => Math.max(...all));
export const smallest = (values: Figures) => fold(values, (all) => Math.min(...all));
export const total = (values: Figures) => fold(values, (all) => all.reduce((sum, value) => sum + value, 0));
export const mean = (values: Figures) =>
  fold(values, (all) => Math.round((100 * (total(all) ?? 0)) / all.length) / 100);
