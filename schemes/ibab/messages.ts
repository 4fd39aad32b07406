// The messages of One-Pass IBAB (Li et al. 2021). The paper names what they hold, but no layout.
import { bytesToMac, ipToNumber, macToBytes, numberToIp } from '../agent.js';

/** The UDP port of both the server and the agents. */
export const IBAB_PORT = 12345;
/** The paper's `in_band_vid`. */
export const CONTROL_VLAN = 4090;
/** An Adv leaves the controller with this TTL and loses one at each switch, which tells a switch how far away it is. */
export const ADV_TTL = 255;
/** The source of a Reply from a switch without a lease. It lies in the controller's subnet, outside the pool. */
export const TEMPORARY_IP = '10.10.255.253';

/** Beside table 0: the table that copies an Adv to the agent, and the one that holds the paper's Table 2. */
export const IbabTable = { copyToAgent: 20, control: 21, wake: 22 } as const;

export const REPLY_KINDS = ['raw', 'udp'] as const;
export type ReplyKind = (typeof REPLY_KINDS)[number];

export interface Adv {
  readonly type: 'adv';
  readonly mac: string;
  readonly ip: string;
  readonly openflowPort: number;
  /** The time until the next Adv. */
  readonly intervalMs: number;
  /** Counts the server's starts. */
  readonly epoch: number;
  /** Counts the Advs of one epoch. */
  readonly sequence: number;
}

export interface IbabReply {
  readonly type: 'reply';
  readonly mac: string;
  readonly rootPort: number;
  /** The links of its control path, the controller's cable included. */
  readonly hops: number;
  /** The sequence number of the Adv that set the root port. */
  readonly joinedAt: number;
}

/** From a switch that has lost its root port, to its neighbours. */
export interface Withdrawal {
  readonly type: 'withdrawal';
  readonly mac: string;
}

export type IbabMessage = Adv | IbabReply | Withdrawal;

// Every message opens with the magic, its type's code and the sender's MAC address.
const MAGIC = 'IBAB';
const CODES = { adv: 1, reply: 2, withdrawal: 3 } as const;
const LENGTHS = { adv: 27, reply: 20, withdrawal: 11 } as const;

export function encodeIbab(message: IbabMessage): Buffer {
  const bytes = Buffer.allocUnsafe(LENGTHS[message.type]);
  bytes.write(MAGIC, 'latin1');
  bytes.writeUInt8(CODES[message.type], 4);
  bytes.set(macToBytes(message.mac), 5);
  if (message.type === 'adv') {
    bytes.writeUInt32BE(ipToNumber(message.ip), 11);
    bytes.writeUInt16BE(message.openflowPort, 15);
    bytes.writeUInt16BE(message.intervalMs, 17);
    bytes.writeUInt32BE(message.epoch, 19);
    bytes.writeUInt32BE(message.sequence, 23);
  } else if (message.type === 'reply') {
    bytes.writeUInt32BE(message.rootPort, 11);
    bytes.writeUInt8(message.hops, 15);
    bytes.writeUInt32BE(message.joinedAt, 16);
  }
  return bytes;
}

export function decodeIbab(bytes: Buffer): IbabMessage | undefined {
  const is = (type: IbabMessage['type']) => bytes[4] === CODES[type] && bytes.length === LENGTHS[type];
  if (bytes.length < LENGTHS.withdrawal || bytes.toString('latin1', 0, 4) !== MAGIC) return undefined;
  const mac = bytesToMac(bytes, 5);
  if (is('adv')) {
    return {
      type: 'adv',
      mac,
      ip: numberToIp(bytes.readUInt32BE(11)),
      openflowPort: bytes.readUInt16BE(15),
      intervalMs: bytes.readUInt16BE(17),
      epoch: bytes.readUInt32BE(19),
      sequence: bytes.readUInt32BE(23),
    };
  }
  if (is('reply')) {
    const [rootPort, hops, joinedAt] = [bytes.readUInt32BE(11), bytes.readUInt8(15), bytes.readUInt32BE(16)];
    return { type: 'reply', mac, rootPort, hops, joinedAt };
  }
  return is('withdrawal') ? { type: 'withdrawal', mac } : undefined;
}
