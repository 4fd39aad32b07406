import type { LogRecord } from '../../../protocols/controller-log.js';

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
    if (record.event === 'tables-read') milestones.ip ??= record.ip;
    if (record.event === 'leased') {
      milestones.leased ??= record.at;
      milestones.ip = record.ip;
    }
  }
  return all;
}
