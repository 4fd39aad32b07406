// The starter with an agent, which also chooses addresses and plans MPLS and extension actions.
import { Cookie, defineScheme, EtherType, macToNumber, output, Port, Traffic, toAgent, z } from 'ibctl/scheme';
import starter from '../../../schemes/starter/with-agent/scheme.js';

const extension = (text: string) => ({ kind: 'extension', text });
const label = (mplsLabel: number) => [{ kind: 'push-mpls' }, { kind: 'set-field', field: { mplsLabel } }];

const rules = [
  { match: Traffic.ip, actions: [...label(7), { kind: 'set-mpls-ttl', ttl: 9 }, { kind: 'dec-mpls-ttl' }, output(1)] },
  {
    match: { ethType: EtherType.mpls, mplsLabel: 7, mplsTc: 1, mplsBos: 1 },
    actions: [{ kind: 'pop-mpls', ethType: EtherType.ipv4 }],
  },
  { match: Traffic.ip, actions: [extension('load:0x2->NXM_NX_REG3[4..7],move:ip_src[0..7]->metadata[8..15]')] },
  {
    match: {},
    actions: [extension('output:eth_dst[0..2]'), extension('resubmit(,6)'), extension('resubmit(2,6)'), toAgent],
  },
  {
    match: {},
    actions: [
      extension(
        'learn(table=7,priority=5,hard_timeout=9,cookie=0xb1,eth_type=0x800,eth_dst=eth_src,load:1->reg0[0],output:in_port)',
      ),
    ],
  },
].map((rule, index) => ({ ...rule, table: 5, priority: index, cookie: Cookie.scheme }));

export default defineScheme({
  ...starter,
  name: 'choosy',
  options: z.strictObject({ beaconMs: z.int().default(100), groupId: z.int().default(2) }),
  followsArp: true,
  lead: (leadership, settings) => ({
    ...starter.lead(leadership, settings),
    chooseAddress: ({ clientMac }) => `10.10.77.${macToNumber(clientMac) % 256}`,
  }),
  plan(view, settings) {
    const plan = starter.plan(view, settings);
    for (const { id } of view.switches) {
      plan.add(id, ...rules);
      const buckets = [{ actions: [extension('load:0x1->NXM_NX_REG0[]'), output(Port.local)] }];
      plan.of(id).groups.push({ id: settings.options.groupId, type: 'all', buckets });
    }
    return plan;
  },
});
