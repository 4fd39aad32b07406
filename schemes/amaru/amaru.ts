import {
  Cookie,
  defineScheme,
  discoveryRules,
  output,
  Plan,
  Port,
  type Rule,
  Traffic,
  toAgent,
  wakeOnOpenflow,
} from '../index.js';
import { macOf, ROOT } from './labels.js';
import { decodeReport, EVERYONE, encodeOffer, OFFER_PORT, REPORT_PORT } from './messages.js';
import { options } from './options.js';
import { labelsIn, refuseLongLabels, routesOf } from './routes.js';
import { LOCAL_TABLE } from './rules.js';

const toLocal: Rule = {
  table: LOCAL_TABLE,
  priority: 0,
  cookie: Cookie.boot,
  match: {},
  actions: [output(Port.local)],
};
const bootRules: readonly Rule[] = [
  {
    priority: 900,
    cookie: Cookie.boot,
    match: { ...Traffic.udp, ipDst: EVERYONE, udpDst: OFFER_PORT },
    actions: [toAgent],
  },
  toLocal,
  ...wakeOnOpenflow({ ...toLocal, priority: 1 }, LOCAL_TABLE + 1),
];

/** Lopez-Pajares et al. 2019. The controller only starts the exploration, and agent.ts does the rest. */
export const amaru = defineScheme({
  name: 'amaru',
  summary:
    'Agents spread labels that spell out several paths, and change to another by themselves (Lopez-Pajares et al. 2019)',
  options,
  agent: { file: './agent.js' },
  cannotSurvive: {
    'link-one-way': 'A switch keeps a label for as long as it is offered, even if nothing that it sends back arrives.',
    'link-lossy': 'A switch uses one path, and keeps it while some offers arrive.',
  },

  refuse({ replicas, resilience }) {
    if (replicas > 1) return "amaru's labels lead to one controller. Use one.";
    return resilience.mode === 'none'
      ? undefined
      : "leave resilience out, since amaru's switches recover by themselves.";
  },
  refuseNetwork: refuseLongLabels,

  boot: () => ({
    failMode: 'secure',
    rstp: false,
    inBandRules: false,
    rules: bootRules,
    meters: [],
    ssh: false,
    dhcp: 'agent',
    tls: false,
  }),

  plan(view) {
    const plan = new Plan();
    for (const { id } of view.switches) plan.add(id, ...discoveryRules);
    plan.routes.push(...routesOf(view));
    return plan;
  },

  lead(leadership, { options: { refreshMs } }) {
    const { clock, self } = leadership;
    const labels = labelsIn(leadership.view());
    const newest = new Map<string, { count: number; at: number }>();
    const socket = leadership.openUdp(REPORT_PORT, (payload) => {
      const report = decodeReport(payload);
      if (!report) return;
      const { mac, count, label } = report;
      // A report may overtake one on a longer path. A low count that comes much later is from a switch that has rebooted.
      const last = newest.get(mac);
      if (last && count < last.count && clock.now() - last.at < refreshMs) return;
      newest.set(mac, { count, at: clock.now() });
      leadership.observe(mac);
      leadership.reachAt(mac, macOf(label));
      if (labels.get(mac) !== label) leadership.setStage(JSON.stringify([...labels.set(mac, label)]));
    });

    const explore = () =>
      void socket.send(encodeOffer({ controllerIp: self.ip, labels: [ROOT], withdrawn: [] }), {
        ip: EVERYONE,
        port: OFFER_PORT,
      });
    leadership.log({ event: 'clock-start' });
    explore();
    clock.every(refreshMs, explore);
    return {};
  },
});
