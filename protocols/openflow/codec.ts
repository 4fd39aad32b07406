import { HEADER_LENGTH } from './wire.js';

export { decode } from './replies.js';
export { encode } from './requests.js';

/** Cuts a byte stream into whole OpenFlow messages. */
export class MessageStream {
  private pending: Buffer = Buffer.alloc(0);

  /** Throws on an impossible length, after which the stream cannot be framed again. */
  push(chunk: Buffer): Buffer[] {
    const bytes = this.pending.length > 0 ? Buffer.concat([this.pending, chunk]) : chunk;
    const messages: Buffer[] = [];
    let offset = 0;
    while (offset + HEADER_LENGTH <= bytes.length) {
      const length = bytes.readUInt16BE(offset + 2);
      if (length < HEADER_LENGTH) throw new Error(`Malformed OpenFlow stream: a message claims ${length} bytes`);
      if (offset + length > bytes.length) break;
      messages.push(bytes.subarray(offset, offset + length));
      offset += length;
    }
    this.pending = bytes.subarray(offset);
    return messages;
  }
}
