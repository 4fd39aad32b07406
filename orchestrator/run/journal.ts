import { closeSync, openSync, writeSync } from 'node:fs';
import type { LogRecord } from '../../protocols/controller-log.js';

/** events.jsonl: the controllers' records and the lab's own actions as they happen, with switches by name. */
export class Journal {
  private file: number | undefined;

  constructor(
    path: string,
    private readonly nameOf: (mac: string) => string | undefined,
  ) {
    this.file = openSync(path, 'a');
  }

  record(record: LogRecord): void {
    if (record.event === 'intent' || record.event === 'roll-call' || record.event === 'heartbeat') return;
    const { at, controller, event } = record;
    if (record.event === 'settled') {
      this.write({ at, controller, event, switches: record.switches.length, links: record.links.length });
    } else {
      this.write(Object.assign({ at, controller, event }, record, { level: undefined }));
    }
  }

  write(entry: object): void {
    if (this.file === undefined) return;
    const named = (_: string, value: unknown) => (typeof value === 'string' && this.nameOf(value)) || value;
    writeSync(this.file, `${JSON.stringify(entry, named)}\n`);
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }
}
