import { z } from '../index.js';

const timer = (defaultMs: number, minMs: number, maxMs: number, meaning: string) =>
  z.int().min(minMs).max(maxMs).default(defaultMs).describe(meaning);

export const options = z.strictObject({
  tls: z.boolean().default(true).describe('Run OpenFlow over TLS.'),
  beaconIntervalMs: timer(200, 20, 10_000, 'The time between the beacons of a replica that is waiting for someone.'),
  quietMs: timer(200, 0, 60_000, 'How long no news may come before the trees are planned with ports unexplained.'),
  connectTimeoutMs: timer(8000, 100, 600_000, 'How long a switch that has its address is expected to connect.'),
  bfdIntervalMs: timer(100, 0, 10_000, 'The time between the BFD packets on each link. 0 leaves links to LLDP.'),
  drainMs: timer(100, 0, 10_000, 'How long frames may be under way on a path that is about to be removed.'),
});

export type WaveOptions = z.output<typeof options>;
