import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PCAP_HEADER, pcapRecord } from '../../../../protocols/pcap.js';

const HEADER_BYTES = 16;

/** Sorts the frames that a lab's kernel reports into a file for each cable. The guest takes no part in it. */
export class CaptureFiles {
  private readonly files = new Map<number, { path: string; records: Buffer[] }>();
  private pending: Buffer = Buffer.alloc(0);

  /** `catchUp` must `add` the cables that the guest has announced so far. */
  constructor(
    private readonly directory: string,
    private readonly catchUp: () => void,
  ) {}

  add(name: string, interfaceIndexes: readonly number[]): void {
    const file = { path: join(this.directory, name), records: [] };
    mkdirSync(this.directory, { recursive: true });
    writeFileSync(file.path, PCAP_HEADER);
    for (const index of interfaceIndexes) this.files.set(index, file);
  }

  take(chunk: Buffer): void {
    let bytes = Buffer.concat([this.pending, chunk]);
    while (bytes.length >= HEADER_BYTES && bytes.length >= HEADER_BYTES + bytes.readUInt16LE(12)) {
      const [index, end] = [bytes.readUInt32LE(8), HEADER_BYTES + bytes.readUInt16LE(12)];
      if (!this.files.has(index)) this.catchUp();
      const timeOfDayUs = Number(bytes.readBigUInt64LE(0) / 1000n);
      const record = pcapRecord(timeOfDayUs, bytes.subarray(HEADER_BYTES, end), bytes.readUInt16LE(14));
      this.files.get(index)?.records.push(record);
      bytes = bytes.subarray(end);
    }
    this.pending = bytes;
  }

  flush(): void {
    for (const { path, records } of this.files.values())
      if (records.length > 0) appendFileSync(path, Buffer.concat(records.splice(0)));
  }
}
