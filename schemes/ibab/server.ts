import { ControlPort, type Leadership } from '../index.js';
import type { Arrivals } from './arrivals.js';
import { ADV_TTL, type Adv, decodeIbab, encodeIbab, IBAB_PORT } from './messages.js';

const FOLDER = 'ibab';

/** The IBAB server: broadcasts Advs and hears Replies for as long as the replica leads. */
export async function serveIbab(leadership: Leadership, arrivals: Arrivals, intervalMs: number): Promise<void> {
  // Switches take no Adv that is older than one they have seen, so a restarted server must count on.
  const epoch = (leadership.recall<number>(FOLDER).get('epoch') ?? 0) + 1;
  await leadership.remember(FOLDER, 'epoch', epoch);
  if (leadership.signal.aborted) return;

  const socket = leadership.openUdp(IBAB_PORT, (payload) => {
    const message = decodeIbab(payload);
    if (message?.type === 'reply') arrivals.onReply(message);
  });
  const own = { mac: leadership.mac(), ip: leadership.self.ip, openflowPort: ControlPort.openflow };
  let sequence = 0;
  const advertise = () => {
    const adv: Adv = { type: 'adv', ...own, intervalMs, epoch, sequence: sequence++ };
    void socket.send(encodeIbab(adv), { ip: '255.255.255.255', port: IBAB_PORT, ttl: ADV_TTL });
  };
  leadership.log({ event: 'clock-start' });
  advertise();
  leadership.clock.every(intervalMs, advertise);
}
