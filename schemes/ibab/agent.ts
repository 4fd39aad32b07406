// The IBAB agent of a switch. The protocol is in agent/client.ts.
import { defineAgent } from '../agent.js';
import { type Datapath, IbabClient } from './agent/client.js';
import { RawStack, UdpStack } from './agent/local-stack.js';
import type { ReplyKind } from './messages.js';

export default defineAgent<{ readonly reply: ReplyKind; readonly missedAdvs: number }>((agent) => {
  const { mac, options, bridge, clock, log } = agent;
  const datapath: Datapath = {
    install: (rules) => bridge.setTables({ rules }),
    clear() {
      bridge.setTables({});
      bridge.forgetLearned();
    },
    packetOut: (inPort, actions, frame) => bridge.packetOut(inPort, actions, frame),
    barrier: () => bridge.confirmed(),
  };
  const stack = options.reply === 'raw' ? new RawStack(agent) : new UdpStack(agent);
  const client = new IbabClient({ mac, missedAdvs: options.missedAdvs, clock }, datapath, stack, log);
  return {
    onFrame: (frame, port) => client.receive(port, frame),
    onPort: (port, up) => client.portChanged(port, up),
  };
});
