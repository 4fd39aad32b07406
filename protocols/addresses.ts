export const BROADCAST_MAC = 'ff:ff:ff:ff:ff:ff';

const IP = /^(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})$/;
const MAC = /^[0-9a-f]{2}(:[0-9a-f]{2}){5}$/i;
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

export function ipToNumber(ip: string): number {
  const octets = IP.exec(ip)?.slice(1).map(Number);
  if (!octets || octets.some((octet) => octet > 255)) throw new Error(`"${ip}" is not an IPv4 address`);
  return octets.reduce((sum, octet) => sum * 256 + octet);
}

export function numberToIp(value: number): string {
  return `${value >>> 24}.${(value >>> 16) & 255}.${(value >>> 8) & 255}.${value & 255}`;
}

export function macToNumber(mac: string): number {
  if (!MAC.test(mac)) throw new Error(`"${mac}" is not a MAC address`);
  return Number.parseInt(mac.replaceAll(':', ''), 16);
}

export function macToBytes(mac: string): Buffer {
  const bytes = Buffer.allocUnsafe(6);
  bytes.writeUIntBE(macToNumber(mac), 0, 6);
  return bytes;
}

/** Reads the six bytes at `offset`. */
export function bytesToMac(bytes: Buffer, offset = 0): string {
  let mac = `${HEX[bytes.readUInt8(offset)]}`;
  for (let index = 1; index < 6; index++) mac += `:${HEX[bytes.readUInt8(offset + index)]}`;
  return mac;
}

export function numberToMac(value: number): string {
  const bytes = Buffer.allocUnsafe(6);
  bytes.writeUIntBE(value, 0, 6);
  return bytesToMac(bytes);
}
