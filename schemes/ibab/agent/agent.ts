import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { promisify } from 'node:util';
import type { ReplyKind } from '../messages.js';
import { Bridge } from './bridge.js';
import { IbabClient } from './client.js';
import { loadDhcpClient } from './dhcp-client.js';
import { startIp } from './ip-commands.js';
import { RawStack, UdpStack } from './local-stack.js';
import { SwitchDatabase } from './switch-database.js';

function hungUp(): never {
  throw new Error('Open vSwitch has closed its connection to the agent');
}

/** Flows cached for an earlier root port last for 10 s, and must not decide what becomes of the next one's Advs. */
const purgeFlowCache = () => promisify(execFile)('ovs-appctl', ['revalidator/purge']);

function segmentsHeard(): number {
  const [names = [], values = []] = readFileSync('/proc/net/snmp', 'utf8')
    .split('\n')
    .filter((line) => line.startsWith('Tcp:'))
    .map((line) => line.split(' '));
  return Number(values[names.indexOf('InSegs')]);
}

/** The bridge hangs up unless the hello comes within a second. */
async function connectToBridge(): Promise<Bridge> {
  for (;;) {
    const socket = connect('/run/openvswitch/br0.mgmt');
    await once(socket, 'connect');
    const closed = new Promise<false>((resolve) => socket.on('error', () => {}).on('close', () => resolve(false)));
    const bridge = new Bridge(socket);
    if (await Promise.race([closed, bridge.barrier().then(() => true)])) {
      void closed.then(hungUp);
      return bridge;
    }
  }
}

/** Resolves once the agent listens for Advs. */
export async function startAgent(mac: string, reply: ReplyKind, missedAdvs: number): Promise<void> {
  const datapath = await connectToBridge();
  const database = new SwitchDatabase(connect('/run/openvswitch/db.sock').on('end', hungUp));
  const parts = { datapath, database, ip: startIp(), purgeFlowCache, loadDhcpClient, segmentsHeard };
  const stack = reply === 'raw' ? new RawStack(parts) : new UdpStack(parts);
  await stack.idle();
  const log = (line: string) => process.stdout.write(`ibab: ${line}\n`);
  datapath.listener = new IbabClient({ mac, missedAdvs }, datapath, stack, log);
}
