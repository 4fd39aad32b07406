import { numberToIp } from '../../../protocols/addresses.js';
import { STATE } from '../../lab/backends/backend.js';
import type { Lab, LabNode } from '../../lab/lab.js';

export interface Connection {
  readonly port: number;
  readonly peerIp: string;
  readonly peerPort: number;
  readonly established: boolean;
}

/** A node's own network stack as it is now. A scheme may have given it any address. */
export interface Endpoint {
  readonly name: string;
  readonly kind: LabNode['kind'];
  readonly mac: string;
  readonly ip: string | undefined;
  /** The MAC address that it has for each IP address. */
  readonly neighbours: ReadonlyMap<string, string>;
  readonly connections: readonly Connection[];
  readonly runsDhcpClient: boolean;
  /** Whether it is a switch that has been told of a controller to connect to. */
  readonly knowsController: boolean;
}

const TcpState = { established: '01', synSent: '02', synReceived: '03' };

/** For each question and not for a whole trace, which in a large network may rightly take long. */
const ANSWER_MS = 60_000;

/** It has a timer of its own, because the run's deadlines are held back while a stopped lab is looked at. */
export async function askNode(lab: Pick<Lab, 'exec'>, name: string, script: string): Promise<string> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => {
    const message = `${name} has not answered for ${ANSWER_MS / 1000} s. Look in logs/${name}.log for a program that hangs.`;
    timer = setTimeout(() => reject(new Error(message)), ANSWER_MS);
  });
  const answer = Promise.race([lab.exec(name, ['sh', '-c', script]), deadline]);
  const { exitCode, stdout, stderr } = await answer.finally(() => clearTimeout(timer));
  if (exitCode !== 0) throw new Error(`cannot read the state of ${name}: ${stderr.trim()}`);
  return stdout;
}

function connectionsIn(printed: string): Connection[] {
  const rows = [...printed.matchAll(/^ *\d+: \w{8}:(\w{4}) (\w{8}):(\w{4}) (\w\w) /gm)];
  return rows.flatMap(([, port = '', peer = '', peerPort = '', state = '']) => {
    if (!Object.values(TcpState).includes(state)) return [];
    return {
      port: Number.parseInt(port, 16),
      peerIp: numberToIp(Buffer.from(peer, 'hex').readUInt32LE()),
      peerPort: Number.parseInt(peerPort, 16),
      established: state === TcpState.established,
    };
  });
}

export async function readEndpoint(lab: Lab, { name, kind }: Pick<LabNode, 'name' | 'kind'>): Promise<Endpoint> {
  const device = kind === 'switch' ? 'br0' : 'eth0';
  const ofSwitch = [`echo ${STATE}/dhcp-start*`, 'ovs-vsctl --no-syslog --timeout=5 get-controller br0'];
  const commands = [`ip address show dev ${device}`, 'cat /proc/net/arp /proc/net/tcp'];
  const printed = await askNode(lab, name, [...commands, ...(kind === 'switch' ? ofSwitch : [])].join(' && '));
  const resolved = [...printed.matchAll(/^([\d.]+) +0x\w+ +0x[26] +([\w:]{17}) /gm)];
  return {
    name,
    kind,
    mac: /link\/ether (\S+)/.exec(printed)?.[1] ?? '',
    ip: /^ +inet ([\d.]+)/m.exec(printed)?.[1],
    neighbours: new Map(resolved.map(([, ip = '', mac = '']) => [ip, mac])),
    connections: connectionsIn(printed),
    runsDhcpClient: printed.includes('dhcp-started'),
    knowsController: /^(tcp|ssl):/m.test(printed),
  };
}
