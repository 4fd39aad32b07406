export const VERSION = 4;
export const HEADER_LENGTH = 8;
const MAXIMUM_LENGTH = 0xffff;

export const MessageType = {
  hello: 0,
  error: 1,
  echoRequest: 2,
  echoReply: 3,
  experimenter: 4,
  featuresRequest: 5,
  featuresReply: 6,
  setConfig: 9,
  packetIn: 10,
  portStatus: 12,
  packetOut: 13,
  flowMod: 14,
  groupMod: 15,
  multipartRequest: 18,
  multipartReply: 19,
  barrierRequest: 20,
  barrierReply: 21,
  roleRequest: 24,
  roleReply: 25,
  meterMod: 29,
} as const;
export const Multipart = { flows: 1, aggregate: 2, groups: 7, meters: 10, ports: 13 } as const;
export const HELLO_VERSION_BITMAP = 1;
export const METER_IN_PACKETS = 0x2;
export const ANY_GROUP = 0xffffffff;
/** Marks Open vSwitch's own messages and actions. */
export const NICIRA_VENDOR = 0x2320;
/** As the length to send to the controller: the whole frame, unbuffered. */
export const WHOLE_FRAME = 0xffff;

// A name's index is its code.
export const ROLES = ['no-change', 'equal', 'master', 'slave'] as const;
export const GROUP_TYPES = ['all', 'select', 'indirect', 'fast-failover'] as const;

export const paddedTo8 = (length: number): number => (length + 7) & ~7;

/** Builds one message at a time in a buffer that it reuses, so a message costs one allocation. */
export class Writer {
  private readonly bytes = Buffer.allocUnsafe(MAXIMUM_LENGTH);
  length = 0;

  uint(value: number, size: number): this {
    const offset = this.reserve(size);
    if (size === 8) this.bytes.writeBigUInt64BE(BigInt.asUintN(64, BigInt(value)), offset);
    else this.bytes.writeUIntBE(value, offset, size);
    return this;
  }

  u8(value: number): this {
    return this.uint(value, 1);
  }

  u16(value: number): this {
    return this.uint(value, 2);
  }

  u32(value: number): this {
    return this.uint(value, 4);
  }

  u64(value: number): this {
    return this.uint(value, 8);
  }

  zeros(count: number): this {
    const offset = this.reserve(count);
    this.bytes.fill(0, offset, offset + count);
    return this;
  }

  raw(bytes: Buffer): this {
    this.bytes.set(bytes, this.reserve(bytes.length));
    return this;
  }

  padTo8(): this {
    return this.zeros(paddedTo8(this.length) - this.length);
  }

  /** Fills in the 16-bit length field at `offset` with the number of bytes written since `start`. */
  setLength(offset: number, start: number): this {
    this.bytes.writeUInt16BE(this.length - start, offset);
    return this;
  }

  copy(): Buffer {
    return Buffer.from(this.bytes.subarray(0, this.length));
  }

  private reserve(size: number): number {
    if (this.length + size > MAXIMUM_LENGTH)
      throw new Error(`an OpenFlow message holds at most ${MAXIMUM_LENGTH} bytes`);
    this.length += size;
    return this.length - size;
  }
}

/** The bytes from `start` to `end`, all of which must be there. */
export function slice(bytes: Buffer, start: number, end = bytes.length): Buffer {
  if (start > end || end > bytes.length) throw new Error('it ends too early');
  return bytes.subarray(start, end);
}

/** Splits a list of records, each of which holds its own 16-bit length at `lengthOffset` and is padded to 8 bytes. */
export function records(bytes: Buffer, lengthOffset: number): Buffer[] {
  const found: Buffer[] = [];
  for (let offset = 0; offset < bytes.length; ) {
    const length = bytes.readUInt16BE(offset + lengthOffset);
    if (length < 4) throw new Error(`a record claims a length of ${length}`);
    found.push(slice(bytes, offset, offset + length));
    offset += paddedTo8(length);
  }
  return found;
}

export function nameOf<Name>(names: readonly Name[], code: number, what: string): Name {
  const name = names[code];
  if (name === undefined) throw new Error(`there is no ${what} ${code}`);
  return name;
}
