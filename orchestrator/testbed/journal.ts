import { closeSync, openSync, writeFileSync } from 'node:fs';

/** events.jsonl: what the control plane and the lab did as it happens, with switches by name. */
export class Journal {
  private file: number | undefined;
  private pending: string[] = [];

  /** After `broken` has been told of a failed write, nothing more is written. */
  constructor(
    path: string,
    private readonly nameOf: (mac: string) => string | undefined,
    private readonly broken: (error: Error) => void,
  ) {
    this.file = openSync(path, 'a');
  }

  write(entry: object): void {
    if (this.file === undefined) return;
    const named = (_: string, value: unknown) => (typeof value === 'string' && this.nameOf(value)) || value;
    if (this.pending.push(`${JSON.stringify(entry, named)}\n`) === 1) setImmediate(() => this.flush());
  }

  close(): void {
    this.flush();
    this.release();
  }

  private flush(): void {
    try {
      if (this.file !== undefined) writeFileSync(this.file, this.pending.splice(0).join(''));
    } catch (error) {
      this.release();
      this.broken(error as Error);
    }
  }

  private release(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }
}
