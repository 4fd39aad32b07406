// The starter's agent, which also takes a MAC address of its own, and sends upwards through a meter and a group.
import { defineAgent, output } from 'ibctl/scheme/agent';
import starter from '../../../schemes/starter/with-agent/agent.js';

export default defineAgent((agent) => {
  const { mac, bridge, stack } = agent;
  const setTables = ({ rules: [up, ...others] = [] }) =>
    bridge.setTables({
      meters: [{ id: 200, packetsPerSecond: 10_000, burst: 1000 }],
      groups: [{ id: 1, type: 'indirect', buckets: [{ actions: up?.actions ?? [output(1)] }] }],
      rules: up ? [{ ...up, meter: 200, actions: [{ kind: 'group', group: 1 }] }, ...others] : [],
    });
  const setControllers = (target: string) =>
    stack.setMac(mac.replace(/^02/, '0e')).then(() => stack.setControllers(target));
  return starter.start({ ...agent, bridge: { ...bridge, setTables }, stack: { ...stack, setControllers } });
});
