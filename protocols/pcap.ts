export interface CapturedFrame {
  /** Wall-clock time. */
  readonly atMs: number;
  readonly frame: Buffer;
}

const FILE_HEADER_LENGTH = 24;
const RECORD_HEADER_LENGTH = 16;
const MICROSECOND_MAGIC = 0xa1b2c3d4;

/** Reads what `tcpdump -w -` writes, chunk by chunk. */
export class PcapStream {
  private pending: Buffer = Buffer.alloc(0);
  /** Reads a number in the writer's byte order, once the file header has shown it. */
  private read?: (bytes: Buffer, offset: number) => number;

  push(chunk: Buffer): CapturedFrame[] {
    this.pending = this.pending.length > 0 ? Buffer.concat([this.pending, chunk]) : chunk;
    if (!this.read && this.pending.length >= FILE_HEADER_LENGTH) this.readFileHeader();
    const frames: CapturedFrame[] = [];
    while (this.read && this.pending.length >= RECORD_HEADER_LENGTH) {
      const end = RECORD_HEADER_LENGTH + this.read(this.pending, 8);
      if (end > this.pending.length) break;
      const atMs = this.read(this.pending, 0) * 1000 + this.read(this.pending, 4) / 1000;
      frames.push({ atMs, frame: this.pending.subarray(RECORD_HEADER_LENGTH, end) });
      this.pending = this.pending.subarray(end);
    }
    return frames;
  }

  private readFileHeader(): void {
    if (this.pending.readUInt32LE(0) === MICROSECOND_MAGIC) this.read = (bytes, offset) => bytes.readUInt32LE(offset);
    else if (this.pending.readUInt32BE(0) === MICROSECOND_MAGIC)
      this.read = (bytes, offset) => bytes.readUInt32BE(offset);
    else throw new Error('Not a pcap stream with microsecond timestamps');
    this.pending = this.pending.subarray(FILE_HEADER_LENGTH);
  }
}

export const SNAPSHOT_LENGTH = 2048;

const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);

/** The magic number, version 2.4, two unused words, the snapshot length, and Ethernet. */
export const PCAP_HEADER = Buffer.concat([
  words(MICROSECOND_MAGIC),
  Buffer.from(Uint16Array.of(2, 4).buffer),
  words(0, 0, SNAPSHOT_LENGTH, 1),
]);

export function pcapRecord(timeOfDayUs: number, frame: Buffer, length = frame.length): Buffer {
  return Buffer.concat([words(Math.floor(timeOfDayUs / 1e6), timeOfDayUs % 1e6, frame.length, length), frame]);
}
