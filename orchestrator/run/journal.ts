import { closeSync, openSync, writeSync } from 'node:fs';

/** events.jsonl: the controllers' records and the lab's own actions as they happen, with switches by name. */
export class Journal {
  private file: number | undefined;

  constructor(
    path: string,
    private readonly nameOf: (mac: string) => string | undefined,
  ) {
    this.file = openSync(path, 'a');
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
