import { expect, test } from 'vitest';
import { PASSED, run } from '../scenario-run.js';

const SEEDS = [1, 2, 3, 4, 5];
/** The least that TCP waits before it repeats a segment. */
const RETRANSMISSION_MS = 200;
/** Half a DHCP client's period. */
const ONE_TURN_MS = 500;

/** From each switch's first Discover that the controller saw to its lease. */
function leaseWaitsMs(records) {
  const seenAt = new Map(records.filter(({ event }) => event === 'observed').map((each) => [each.switch, each.at]));
  return records.filter(({ event }) => event === 'leased').map((each) => each.at - seenAt.get(each.switch));
}

test.for([...SEEDS.map((seed) => [seed, 'kernel']), [1, 'userspace']])(
  'no lease on star-31 waits for a second Discover: seed %i, %s datapath',
  async ([seed, datapath]) => {
    const { result, records } = await run({ topology: 'star-31', scheme: 'dhcp43', seed, datapath });
    expect(result).toMatchObject(PASSED);
    expect(leaseWaitsMs(records)).toHaveLength(31);
    expect(Math.max(...leaseWaitsMs(records))).toBeLessThan(ONE_TURN_MS);
  },
);

test.for([...SEEDS.map((seed) => [seed, 'kernel']), [1, 'userspace']])(
  'no restoration of a single link on cost266-ct waits for TCP: seed %i, %s datapath',
  { timeout: 900_000 },
  async ([seed, datapath]) => {
    const network = { topology: 'cost266-ct', scheme: 'dhcp43', resilience: 'restoration', seed, datapath };
    const { result } = await run({ ...network, probes: false, events: [{ campaign: 'every-link' }] });
    expect(result).toMatchObject({ ...PASSED, metrics: { sessionsDropped: 0 } });
    const settledMs = result.events[0].steps.map((step) => step.settledMs);
    expect(settledMs).toHaveLength(2 * 23);
    expect(Math.max(...settledMs)).toBeLessThan(RETRANSMISSION_MS);
  },
);
