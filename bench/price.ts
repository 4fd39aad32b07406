import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { geometricMean, median } from 'simple-statistics';
import { formatTable, heading } from '../cli/table.js';
import { runScenario } from '../orchestrator/run/run-scenario.js';
import { loadScenario } from '../orchestrator/scenario/load.js';
import { ControlPort } from '../protocols/control-plane.js';
import { decodeEthernet } from '../protocols/ethernet.js';
import { decodeIpv4, IpProtocol } from '../protocols/ipv4.js';
import { HEADER_LENGTH, MessageType, VERSION } from '../protocols/openflow/wire.js';
import { PcapStream } from '../protocols/pcap.js';
import { decodeTcp, TcpFlag } from '../protocols/tcp.js';
import { medians, ratio } from './figures.js';

const PRICES_US = [10, 20, 30, 40];
/** So few switches hardly queue for two cores, and without link delay only computing takes time. */
const LABS = [
  { scheme: 'dhcp43', topology: 'line-2' },
  { scheme: 'hhc', topology: 'line-4' },
];
const EXCHANGES = { handshake: 'SYN to role reply', rules: 'barrier to reply', echo: 'echo to reply' } as const;
const STARTS: Record<number, keyof typeof EXCHANGES> = {
  [MessageType.barrierRequest]: 'rules',
  [MessageType.echoRequest]: 'echo',
};

/** Each SYN, and the header of each OpenFlow message that can be found without reassembling the stream. */
function* messagesIn(capture: Buffer) {
  for (const { atMs, frame } of new PcapStream().push(capture)) {
    const packet = decodeIpv4(decodeEthernet(frame)?.payload ?? Buffer.alloc(0));
    const tcp = packet?.protocol === IpProtocol.tcp ? decodeTcp(packet.payload) : undefined;
    if (!packet || !tcp || ![tcp.sourcePort, tcp.destinationPort].includes(ControlPort.openflow)) continue;
    const fromSwitch = tcp.destinationPort === ControlPort.openflow;
    const seen = { atMs, fromSwitch, address: fromSwitch ? packet.source : packet.destination };
    if (fromSwitch && tcp.flags & TcpFlag.syn) yield { ...seen, type: 'syn' as const, xid: 0 };
    let rest = packet.payload.subarray(4 * (packet.payload.readUInt8(12) >> 4));
    for (; rest.length >= HEADER_LENGTH && rest[0] === VERSION; rest = rest.subarray(rest.readUInt16BE(2) || Infinity))
      yield { ...seen, type: rest.readUInt8(1), xid: rest.readUInt32BE(4) };
  }
}

/** The median time of each exchange, on the controller's cable. None of them waits for a timer. */
function exchangesIn(capture: Buffer): Record<keyof typeof EXCHANGES, number> {
  const times = { handshake: [] as number[], rules: [] as number[], echo: [] as number[] };
  const open = new Map<string, { kind: keyof typeof EXCHANGES; atMs: number }>();
  for (const { atMs, fromSwitch, address, type, xid } of messagesIn(capture)) {
    const key = `${address} ${type === 'syn' || type === MessageType.roleReply ? 'handshake' : xid}`;
    const kind = type === 'syn' ? 'handshake' : fromSwitch ? undefined : STARTS[type];
    const start = open.get(key);
    if (kind) open.set(key, { kind, atMs });
    else if (fromSwitch && start && open.delete(key)) times[start.kind].push(atMs - start.atMs);
  }
  return { handshake: median(times.handshake), rules: median(times.rules), echo: median(times.echo) };
}

/** Sets small labs in real time beside the same labs on uml, at several prices of a system call. */
export async function benchPrice(runs = 5): Promise<string> {
  const rows = [heading('Lab', 'Exchange', 'Real time', ...PRICES_US.map((price) => `${price} µs`))];
  const shares: number[][] = PRICES_US.map(() => []);
  for (const { scheme, topology } of LABS) {
    const measure = (count: number, setting: string) =>
      medians(count, async (directory) => {
        const lab = [`scheme=${scheme}`, `topology=${topology}`, 'datapath=userspace', 'seed=1', 'events=[{wait: 2s}]'];
        const scenario = loadScenario('line-4.yaml', [...lab, setting]);
        const { status, reason } = await runScenario(scenario, { directory, pcap: true, countAtRest: false });
        if (status !== 'passed') throw new Error(`${directory}: ${reason}`);
        return exchangesIn(readFileSync(join(directory, 'pcap/C1.pcap')));
      });
    const real = await measure(runs, 'slowdown=1');
    const exact: (typeof real)[] = [];
    for (const price of PRICES_US) exact.push(await measure(1, `cpu.systemCall=${price}us`));
    for (const [kind, title] of Object.entries(EXCHANGES) as [keyof typeof EXCHANGES, string][]) {
      for (const [index, each] of exact.entries()) shares[index]?.push(each[kind] / real[kind]);
      rows.push([`${scheme}, ${topology}`, title, ...[real, ...exact].map((each) => `${each[kind].toFixed(2)} ms`)]);
    }
  }
  rows.push(['Geometric mean', 'of real time', '', ...shares.map((each) => ratio(geometricMean(each), 1))]);
  return formatTable(rows, `ll${'r'.repeat(1 + PRICES_US.length)}`);
}
