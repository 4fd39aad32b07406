import { Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ADV_TTL, type Adv, CONTROL_VLAN } from '../../../protocols/ibab.js';
import { Bridge } from './bridge.js';
import { IbabClient } from './client.js';
import { EVERYONE, frameOf } from './frames.js';
import { RawStack } from './local-stack.js';

const NOBODY = '02:00:00:00:00:00';
const ROUNDS = 10;

/**
 * Takes and loses a root port on a bridge that leads nowhere. Node compiles a function at its first calls, and that
 * would otherwise hold up the first Adv at every hop.
 */
export async function rehearse(): Promise<void> {
  const nothing = async () => {};
  const datapath = new Bridge(new Duplex({ read() {}, write: (_bytes, _encoding, done) => done() }), 0);
  const loadDhcpClient = () => ({ loaded: nothing(), start: nothing, kill: nothing });
  const database = { setController: nothing };
  const stack = new RawStack({ datapath, database, ip: nothing, purgeFlowCache: nothing, loadDhcpClient });
  const client = new IbabClient(NOBODY, datapath, stack, nothing);
  for (let sequence = 0; sequence < ROUNDS; sequence++) {
    const adv: Adv = { type: 'adv', mac: NOBODY, ip: '0.0.0.0', openflowPort: 0, intervalMs: 0, epoch: 0, sequence };
    client.portChanged(1, true);
    client.receive(1, frameOf(adv, { to: EVERYONE, ttl: ADV_TTL - 1, vlan: CONTROL_VLAN }));
    client.portChanged(1, false);
    await nextTurn();
  }
}
