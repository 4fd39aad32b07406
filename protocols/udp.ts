export interface UdpDatagram {
  readonly sourcePort: number;
  readonly destinationPort: number;
  readonly payload: Buffer;
}

const HEADER_LENGTH = 8;

/** Sends no checksum, which IPv4 allows. */
export function encodeUdp({ sourcePort, destinationPort, payload }: UdpDatagram): Buffer {
  const bytes = Buffer.allocUnsafe(HEADER_LENGTH + payload.length);
  bytes.writeUInt16BE(sourcePort, 0);
  bytes.writeUInt16BE(destinationPort, 2);
  bytes.writeUInt16BE(bytes.length, 4);
  bytes.writeUInt16BE(0, 6);
  bytes.set(payload, HEADER_LENGTH);
  return bytes;
}

export function decodeUdp(bytes: Buffer): UdpDatagram | undefined {
  if (bytes.length < HEADER_LENGTH) return undefined;
  const length = bytes.readUInt16BE(4);
  if (length < HEADER_LENGTH || length > bytes.length) return undefined;
  return {
    sourcePort: bytes.readUInt16BE(0),
    destinationPort: bytes.readUInt16BE(2),
    payload: bytes.subarray(HEADER_LENGTH, length),
  };
}
