import type { LogRecord } from '../../../protocols/controller-log.js';

/** A record as events.jsonl holds it. The bulky and the periodic ones are cut short or left out. */
export function journalEntry(record: LogRecord): object | undefined {
  if (['intent', 'roll-call', 'heartbeat', 'left-unfinished', 'calling'].includes(record.event)) return undefined;
  const { at, controller, event } = record;
  return record.event === 'settled'
    ? { at, controller, event, switches: record.switches.length, links: record.links.length }
    : Object.assign({ at, controller, event }, record, { level: undefined });
}
