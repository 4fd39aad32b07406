// The starter scheme with one mistake in the boot rules of a ring of three, whose controller is at S1.
import { Cookie, defineScheme, output, Port, Traffic, z } from 'ibctl/scheme';
import starter from '../../schemes/starter/scheme.js';

const [S2, S3] = ['02:00:00:00:00:02', '02:00:00:00:00:03'];
const urgent = (match, port) => ({ priority: 60_000, cookie: Cookie.boot, match, actions: [output(port)] });

const MISTAKES = {
  'missing-rule': (rules, mac) => rules.filter(({ match }) => !(mac === S2 && match.ethDst === mac)),
  loop: (rules) => [
    ...rules,
    urgent({ ...Traffic.dhcpFromClient, inPort: 1 }, 2),
    urgent({ ...Traffic.dhcpFromClient, inPort: 2 }, 1),
  ],
  // S3 drops the frames of S2 that come the long way round.
  'wrong-port': (rules, mac) => [
    ...rules,
    ...(mac === S2 ? [urgent({ inPort: Port.local }, 2)] : []),
    ...(mac === S3 ? [{ ...urgent({ inPort: 1, ethSrc: S2 }, 0), actions: [] }] : []),
  ],
};

export default defineScheme({
  ...starter,
  name: 'broken',
  options: z.strictObject({ mistake: z.enum(Object.keys(MISTAKES)) }),
  lead(leadership) {
    console.log('the broken scheme leads');
    return starter.lead(leadership);
  },
  boot(mac, options) {
    const boot = starter.boot(mac, options);
    return { ...boot, rules: MISTAKES[options.mistake](boot.rules, mac) };
  },
});
