// Open vSwitch's userspace datapath ignores `set_queue`, so the queues and their classifier are the kernel's.
// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the shell's expansions

const BFD_PORT = 3784;
/** For a port that no shaper slows down. */
const FULL_SPEED = { rate: '10Gbit', frames: 1000 };
/** A switch sends on all ports through one socket, which holds about 90 full frames. This is 40 of them. */
const CONTROL_FIFO = 'bfifo limit 60000';

const Class = { port: '1:1', bfd: '1:10', control: '1:20', data: '1:30' } as const;

function queue(id: string, priority: number, rate: string, fifo: string): string[] {
  return [
    `class add dev $dev parent ${Class.port} classid ${id} htb rate ${rate} ceil $rate prio ${priority} quantum 1600`,
    `qdisc add dev $dev parent ${id} ${fifo}`,
  ];
}

function classifier(controlSubnet: string): string[] {
  const filters = [
    ['ip', `match ip dst 169.254.0.0/16 match ip protocol 17 0xff match ip dport ${BFD_PORT} 0xffff`, Class.bfd],
    ['ip', `match ip src ${controlSubnet}`, Class.control],
    // A DHCP client that has no address yet.
    ['ip', 'match ip src 0.0.0.0/32', Class.control],
    ['ip', 'match u32 0 0', Class.data],
    // ARP and LLDP. The controller answers hosts' ARP itself, so theirs crosses no link.
    ['all', 'match u32 0 0', Class.control],
  ];
  return filters.map(
    ([protocol, match, id], position) =>
      `filter add dev $dev parent 1: prio ${position + 1} protocol ${protocol} u32 ${match} flowid ${id}`,
  );
}

/**
 * Divides each port's one queue in three. The port's speed and buffer are read from the switch and stay as they are.
 * BFD and control traffic may each take the whole speed, and data only what they leave. BFD goes first, or a batch of
 * rules on a slow link would pass for a failure.
 */
export function queueCommand(ports: readonly number[], controlSubnet: string): string {
  return [
    'set -e',
    `for dev in ${ports.map((port) => `eth${port}`).join(' ')}; do`,
    'classes=$(tc class show dev $dev)',
    `case $classes in *"htb ${Class.data} "*) continue ;; *"htb ${Class.port} "*)`,
    '  rate=${classes#* rate } frames=$(tc qdisc show dev $dev) shaper=',
    '  frames=${frames##* limit }',
    '  rate=${rate%% *} frames=${frames%%p*} ;;',
    `*) rate=${FULL_SPEED.rate} frames=${FULL_SPEED.frames} shaper="qdisc add dev $dev root handle 1: htb`,
    `class add dev $dev parent 1: classid ${Class.port} htb rate $rate quantum 1600" ;;`,
    'esac',
    'tc -batch - <<END',
    '$shaper',
    ...queue(Class.bfd, 0, '$rate', CONTROL_FIFO),
    ...queue(Class.control, 1, '$rate', CONTROL_FIFO),
    ...queue(Class.data, 2, '1kbit', 'pfifo limit $frames'),
    ...classifier(controlSubnet),
    'END',
    'done',
  ].join('\n');
}
