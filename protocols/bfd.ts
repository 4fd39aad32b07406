/** Intervals without a packet that end a session, as in Sharma's experiments. */
const MULTIPLIER = 2;
/** Open vSwitch's own default. Once it is stated, the switch no longer examines every UDP port for BFD. */
const BFD_MAC = '00:23:20:00:00:01';

/** The column `bfd` of an interface in Open vSwitch's database. */
export const bfdColumn = (intervalMs: number): Record<string, string> => ({
  enable: 'true',
  min_tx: String(intervalMs),
  min_rx: String(intervalMs),
  mult: String(MULTIPLIER),
  bfd_remote_dst_mac: BFD_MAC,
});

/** The same as arguments of `ovs-vsctl set interface`. */
export const bfdArguments = (intervalMs: number): string =>
  Object.entries(bfdColumn(intervalMs))
    .map(([key, value]) => `bfd:${key}=${value}`)
    .join(' ');
