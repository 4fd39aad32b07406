import { once } from 'node:events';
import { connect } from 'node:net';
import { macToNumber } from '../../protocols/addresses.js';
import type { SwitchBoot } from '../../protocols/switch-boot.js';
import { seededRandom } from '../../topologies/random.js';
import { realMachine } from '../machine/real-machine.js';
import { BridgeConnection } from './bridge-connection.js';
import { checkedStack } from './checked-stack.js';
import { type AgentDefinition, startAgent } from './definition.js';
import { SwitchDatabase } from './switch-database.js';
import { SwitchStack } from './switch-stack.js';

/** All that an agent is told. It is the last argument of its program, as JSON. */
export interface AgentSettings extends Pick<SwitchBoot, 'dhcp' | 'inBandRules' | 'tls'> {
  readonly mac: string;
  readonly options: unknown;
  readonly seed: number;
  readonly flowCacheMs: number;
}

function hungUp(): never {
  throw new Error('Open vSwitch has closed its connection to the agent');
}

/** The bridge hangs up unless the hello comes within a second. */
async function connectToBridge(flowCacheMs: number): Promise<BridgeConnection> {
  for (;;) {
    const socket = connect('/run/openvswitch/br0.mgmt');
    await once(socket, 'connect');
    const closed = new Promise<false>((resolve) => socket.on('error', () => {}).on('close', () => resolve(false)));
    const bridge = new BridgeConnection(socket, flowCacheMs);
    if (await Promise.race([closed, bridge.confirmed().then(() => true)])) {
      void closed.then(hungUp);
      return bridge;
    }
  }
}

/** The whole program of an agent on a real switch. */
export async function runAgent(definition: AgentDefinition): Promise<void> {
  const settings: AgentSettings = JSON.parse(process.argv.at(-1) ?? '');
  const { mac, options, seed } = settings;
  const bridge = await connectToBridge(settings.flowCacheMs);
  const database = new SwitchDatabase(connect('/run/openvswitch/db.sock').on('end', hungUp));
  const stack = new SwitchStack(settings, bridge, database);
  await stack.idle();
  const hooks = await startAgent(definition, {
    ...realMachine(),
    mac,
    options,
    bridge: bridge.api(),
    stack: checkedStack(stack, settings),
    random: seededRandom((seed + macToNumber(mac)) % 2 ** 32),
    log: (line) => void process.stdout.write(`agent: ${new Date().toISOString()} ${line}\n`),
  });
  bridge.listen(hooks);
  await Promise.all([bridge.confirmed(), stack.idle()]);
  process.stdout.write('ready\n');
}
