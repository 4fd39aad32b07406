// A frame's payload is a 16-bit length and that much JSON. On the signalling VLAN, an Ed25519 signature follows.
import { type KeyObject, sign, verify } from 'node:crypto';
import { z } from 'zod';
import { decodeEthernet, encodeEthernet } from './ethernet.js';
import { LLDP_MAC } from './lldp.js';
import { PeeringVlan, type RefusalReason, type RoutingKind } from './peering.js';
import { domainAt, domainMac, MAX_DOMAINS } from './peering-ids.js';

/** IEEE 802's first EtherType for local experiments. */
export const PEERING_ETHER_TYPE = 0x88b5;
export const SIGNATURE_BYTES = 64;
const LENGTH_BYTES = 2;
const MTU = 1500;

const id = z.int().min(0).lt(MAX_DOMAINS);
const cost = z.int().min(0);

const discovery = z.object({
  kind: z.literal('discovery'),
  origin: id,
  /** The domains that passed it on, the sender last. */
  via: z.array(id),
  cost,
  /** The cost that the origin gave it, and the origin's signature over that and its first receiver. */
  firstCost: cost,
  proof: z.base64(),
});

const withdrawal = z.object({ kind: z.literal('withdrawal'), origin: id });

const signal = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('hello') }),
  z.object({ kind: z.literal('keepalive') }),
  z.object({ kind: z.literal('goodbye') }),
  /** `more` says that further news follows at once. */
  discovery.extend({ more: z.boolean() }),
  withdrawal.extend({ more: z.boolean() }),
  z.object({
    kind: z.literal('activation'),
    /** For a destination, the set of domains whose messages to it will come over this link. None declines the route. */
    routes: z.array(
      z.tuple([
        id,
        z
          .int()
          .min(0)
          .lt(2 ** MAX_DOMAINS),
      ]),
    ),
  }),
]);

const envelope = z.object({
  /** The sender's random number for its port, and the receiver's as the sender last heard it. */
  nonce: z.string().max(32),
  echo: z.string().max(32).nullable(),
  /** Counts from 1 once both ends know both numbers. A hello has 0. */
  sequence: z.int().min(0),
  signal,
});

export type Discovery = z.output<typeof discovery>;
export type Withdrawal = z.output<typeof withdrawal>;
export type Signal = z.output<typeof signal>;
export type RoutingSignal = Extract<Signal, { kind: RoutingKind }>;
export type Envelope = z.output<typeof envelope> & { readonly sender: number };

function pack(value: unknown): Buffer {
  const json = Buffer.from(JSON.stringify(value));
  if (json.length > MTU - LENGTH_BYTES) throw new RangeError(`${json.length} bytes of JSON do not fit into one frame`);
  return Buffer.concat([Buffer.of(json.length >> 8, json.length & 0xff), json]);
}

const packedLength = (payload: Buffer) => LENGTH_BYTES + (payload.length < LENGTH_BYTES ? 0 : payload.readUInt16BE());

function unpack<Value>(payload: Buffer, schema: z.ZodType<Value>): Value | undefined {
  try {
    return schema.parse(JSON.parse(payload.toString('utf8', LENGTH_BYTES, packedLength(payload))));
  } catch {
    return undefined;
  }
}

function frameOn(vlan: number, frame: Buffer) {
  const ethernet = decodeEthernet(frame);
  const sender = ethernet && domainAt(ethernet.source);
  if (ethernet?.vlan !== vlan || ethernet.etherType !== PEERING_ETHER_TYPE || sender === undefined) return undefined;
  return { ...ethernet, sender };
}

// Each use of a key signs under a label of its own, so that a signature made for one is worthless for the other.
const signedSignal = (sender: number, packed: Buffer) => Buffer.concat([Buffer.from(`signal ${sender} `), packed]);
const signedOrigin = (origin: number, receiver: number, firstCost: number) =>
  Buffer.from(`origin ${origin} ${receiver} ${firstCost}`);

export function encodeSignal({ sender, ...content }: Envelope, key: KeyObject): Buffer {
  const packed = pack(content);
  return encodeEthernet({
    destination: LLDP_MAC,
    source: domainMac(sender),
    vlan: PeeringVlan.signalling,
    etherType: PEERING_ETHER_TYPE,
    payload: Buffer.concat([packed, sign(null, signedSignal(sender, packed), key)]),
  });
}

/** Nothing in a frame is parsed before its signature holds. */
export function decodeSignal(frame: Buffer, trusted: ReadonlyMap<number, KeyObject>): Envelope | RefusalReason {
  const ethernet = frameOn(PeeringVlan.signalling, frame);
  if (!ethernet) return 'malformed';
  const { sender, payload } = ethernet;
  const key = trusted.get(sender);
  if (!key) return 'untrusted';
  const end = packedLength(payload);
  const signature = payload.subarray(end, end + SIGNATURE_BYTES);
  if (!verify(null, signedSignal(sender, payload.subarray(0, end)), key, signature)) return 'bad signature';
  const content = unpack(payload, envelope);
  return content ? { ...content, sender } : 'malformed';
}

/** A domain's discovery of itself, for one neighbour. */
export function originate(origin: number, receiver: number, cost: number, key: KeyObject): Discovery {
  const proof = sign(null, signedOrigin(origin, receiver, cost), key).toString('base64');
  return { kind: 'discovery', origin, via: [], cost, firstCost: cost, proof };
}

/** Whether the origin did send this discovery to the first domain that it names, or else straight to `receiver`. */
export function isProven({ origin, via, firstCost, proof }: Discovery, receiver: number, key: KeyObject): boolean {
  return verify(null, signedOrigin(origin, via[0] ?? receiver, firstCost), key, Buffer.from(proof, 'base64'));
}

const channelContent = z.object({ topic: z.string(), body: z.unknown() });

export interface ChannelMessage {
  readonly from: number;
  readonly to: number;
  readonly topic: string;
  readonly body: unknown;
}

/** Throws a `RangeError` if the message is longer than one frame. */
export function encodeChannelMessage({ from, to, topic, body }: ChannelMessage): Buffer {
  return encodeEthernet({
    destination: domainMac(to),
    source: domainMac(from),
    vlan: PeeringVlan.channel,
    etherType: PEERING_ETHER_TYPE,
    payload: pack({ topic, body }),
  });
}

export function decodeChannelMessage(frame: Buffer): ChannelMessage | undefined {
  const ethernet = frameOn(PeeringVlan.channel, frame);
  if (!ethernet) return undefined;
  const [to, content] = [domainAt(ethernet.destination), unpack(ethernet.payload, channelContent)];
  return to === undefined || !content ? undefined : { from: ethernet.sender, to, ...content };
}
