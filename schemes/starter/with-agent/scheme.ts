// The controller broadcasts a beacon, and the agent in agent.ts builds each switch's way to it.
// docs/reference/scheme-api.md in ibctl describes every name used here.
import { Cookie, defineScheme, discoveryRules, Plan, Traffic, toAgent, z } from 'ibctl/scheme';

const BEACON_PORT = 5000;

export default defineScheme({
  name: 'starter',
  summary: "Agents build a tree from the controller's beacon",
  options: z.strictObject({ beaconMs: z.int().min(10).default(100) }),
  agent: { file: './agent.ts' },
  refuse: ({ replicas, resilience }) =>
    replicas > 1 || resilience.mode !== 'none' ? 'use one controller, and leave resilience out.' : undefined,

  // A switch from the factory shows beacons to its agent, and drops all else.
  boot: () => ({
    failMode: 'secure',
    rstp: false,
    inBandRules: false,
    rules: [{ priority: 100, cookie: Cookie.boot, match: { ...Traffic.udp, udpDst: BEACON_PORT }, actions: [toAgent] }],
    meters: [],
    ssh: false,
    dhcp: 'agent',
    tls: false,
  }),

  lead({ openUdp, clock }, { options }) {
    const socket = openUdp(BEACON_PORT);
    const beacon = () => socket.send('beacon', { ip: '255.255.255.255', port: BEACON_PORT });
    beacon();
    clock.every(options.beaconMs, beacon);
    return {};
  },

  // The agents forward, so the leader only looks for links.
  plan(view) {
    const plan = new Plan();
    for (const { id } of view.switches) plan.add(id, ...discoveryRules);
    return plan;
  },
});
