import { connect } from 'node:net';
import type { ReplyKind } from '../../../protocols/ibab.js';
import { Bridge } from './bridge.js';
import { IbabClient } from './client.js';
import { loadDhcpClient } from './dhcp-client.js';
import { startIp } from './ip-commands.js';
import { RawStack, UdpStack } from './local-stack.js';
import { rehearse } from './rehearsal.js';
import { SwitchDatabase } from './switch-database.js';

const open = (name: string) =>
  connect(`/run/openvswitch/${name}`).on('end', () => {
    throw new Error(`Open vSwitch has closed ${name}`);
  });

/** Resolves once the agent listens for Advs. */
export async function startAgent(mac: string, reply: ReplyKind, cookie: number): Promise<void> {
  const bridge = new Bridge(open('br0.mgmt'), cookie);
  const parts = { datapath: bridge, ip: startIp(), database: new SwitchDatabase(open('db.sock')), loadDhcpClient };
  const stack = reply === 'raw' ? new RawStack(parts) : new UdpStack(parts);
  await Promise.all([rehearse(), bridge.barrier(), stack.idle()]);
  bridge.listener = new IbabClient(mac, bridge, stack, (line) => process.stdout.write(`ibab: ${line}\n`));
}
