import { encodeEthernet, type Leadership, portKey } from '../index.js';
import { endsOf } from './backbone.js';
import { phaseOf, progressOf } from './progress.js';

const PERIOD_MS = 100;
const BRIDGE_GROUP = '01:80:c2:00:00:00';
const WORST_BRIDGE = Array<number>(8).fill(0xff);

/** An RST BPDU (IEEE 802.1D-2004, 9.3.3) from a root port that agrees, and claims nothing for itself. */
const AGREEMENT = Buffer.from([
  ...[0x42, 0x42, 0x03], // LLC
  ...[0, 0, 2, 2], // protocol, version, type
  0x78, // agreement, forwarding, learning, root port
  ...WORST_BRIDGE, // root
  ...[0, 0, 0, 0], // its cost
  ...WORST_BRIDGE, // sender
  ...[0x80, 0x01], // its port
  ...[0, 0, 20, 0, 2, 0, 15, 0], // message age, maximum age, hello time, forward delay
  0,
]);

/**
 * A switch that reboots runs RSTP among neighbours that no longer do, and would wait seconds for their answer before it
 * opens its ports. The leader answers for them, at each port that leads to a switch that it has lost.
 */
export function agreeForNeighbours({ view, packetOut, clock }: Pick<Leadership, 'view' | 'packetOut' | 'clock'>): void {
  clock.every(PERIOD_MS, () => {
    const { admissions, formerLinks, switches } = view();
    if (admissions.length === 0) return;
    const progress = progressOf(view());
    const ledToSwitches = new Set(formerLinks.flatMap(endsOf).map(portKey));
    for (const { switch: id, through } of admissions) {
      const isLost = ledToSwitches.has(portKey(through)) && !switches.some((node) => node.id === id);
      if (!isLost || phaseOf(progress, through.switch) !== 'resilient') continue;
      // In an 802.3 frame, the length stands where the type would.
      const frame = {
        destination: BRIDGE_GROUP,
        source: through.switch,
        etherType: AGREEMENT.length,
        payload: AGREEMENT,
      };
      packetOut(through, encodeEthernet(frame));
    }
  });
}
