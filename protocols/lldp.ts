import { bytesToMac, macToBytes } from './addresses.js';
import { decodeEthernet, EtherType, encodeEthernet } from './ethernet.js';

/** The switch and the port that an LLDP frame left from. */
export interface LldpOrigin {
  readonly chassis: string;
  readonly port: number;
  /** Shows the sender that the frame is its own. It travels as the port's description. */
  readonly token?: string;
}

/** The "nearest bridge" group address, which no standard bridge forwards. */
export const LLDP_MAC = '01:80:c2:00:00:0e';

const Tlv = { end: 0, chassisId: 1, portId: 2, timeToLive: 3, portDescription: 4 } as const;
const CHASSIS_IS_MAC = 4;
const PORT_IS_LOCALLY_ASSIGNED = 7;
const TIME_TO_LIVE_LENGTH = 4;
const TIME_TO_LIVE_SECONDS = 120;

const tlv = (type: number, ...value: number[]) => [type << 1, value.length, ...value];

export function encodeLldp({ chassis, port, token }: LldpOrigin): Buffer {
  const payload = Buffer.from([
    ...tlv(Tlv.chassisId, CHASSIS_IS_MAC, ...macToBytes(chassis)),
    ...tlv(Tlv.portId, PORT_IS_LOCALLY_ASSIGNED, ...Buffer.from(String(port))),
    ...tlv(Tlv.timeToLive, 0, TIME_TO_LIVE_SECONDS),
    ...(token === undefined ? [] : tlv(Tlv.portDescription, ...Buffer.from(token, 'latin1'))),
    ...tlv(Tlv.end),
  ]);
  return encodeEthernet({ destination: LLDP_MAC, source: chassis, etherType: EtherType.lldp, payload });
}

function readTlv(payload: Buffer, offset: number, type: number): Buffer | undefined {
  if (offset + 2 > payload.length) return undefined;
  const header = payload.readUInt16BE(offset);
  const end = offset + 2 + (header & 0x1ff);
  return header >> 9 === type && end <= payload.length ? payload.subarray(offset + 2, end) : undefined;
}

export function decodeLldp(frame: Buffer): LldpOrigin | undefined {
  const ethernet = decodeEthernet(frame);
  if (ethernet?.etherType !== EtherType.lldp) return undefined;
  const chassisId = readTlv(ethernet.payload, 0, Tlv.chassisId);
  if (chassisId?.length !== 7 || chassisId[0] !== CHASSIS_IS_MAC) return undefined;
  const portId = readTlv(ethernet.payload, 2 + chassisId.length, Tlv.portId);
  if (portId?.[0] !== PORT_IS_LOCALLY_ASSIGNED) return undefined;
  const digits = portId.toString('latin1', 1);
  if (!/^\d+$/.test(digits) || Number(digits) > 0xffffffff) return undefined;
  const origin = { chassis: bytesToMac(chassisId, 1), port: Number(digits) };
  const token = readTlv(
    ethernet.payload,
    2 + chassisId.length + 2 + portId.length + TIME_TO_LIVE_LENGTH,
    Tlv.portDescription,
  );
  return token ? { ...origin, token: token.toString('latin1') } : origin;
}
