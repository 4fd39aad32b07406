import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { ControlPort, type Leadership } from '../index.js';
import type { Arrivals } from './arrivals.js';
import { ADV_TTL, type Adv, decodeIbab, encodeIbab, IBAB_PORT } from './messages.js';

const FOLDER = 'ibab';

/** The IBAB server: broadcasts Advs and hears Replies for as long as the replica leads. */
export async function serveIbab(leadership: Leadership, arrivals: Arrivals, intervalMs: number): Promise<void> {
  const { self, signal } = leadership;
  // Switches take no Adv that is older than one they have seen, so a restarted server must count on.
  const epoch = (leadership.recall<number>(FOLDER).get('epoch') ?? 0) + 1;
  await leadership.remember(FOLDER, 'epoch', epoch);
  if (signal.aborted) return;

  // Without a default route, only its source address tells the kernel where a broadcast should leave.
  const socket = createSocket({ type: 'udp4', recvBufferSize: 1 << 20, signal }).bind(IBAB_PORT, self.ip);
  await once(socket, 'listening');
  socket.setBroadcast(true);
  socket.setTTL(ADV_TTL);
  socket.on('message', (payload) => {
    const message = decodeIbab(payload);
    if (message?.type === 'reply') arrivals.onReply(message);
  });

  const mac = readFileSync(`/sys/class/net/${leadership.interface}/address`, 'utf8').trim();
  let sequence = 0;
  const advertise = () => {
    if (signal.aborted) return;
    setTimeout(advertise, intervalMs);
    const openflowPort = ControlPort.openflow;
    const adv: Adv = { type: 'adv', mac, ip: self.ip, openflowPort, intervalMs, epoch, sequence: sequence++ };
    // An Adv that cannot leave is like one that is lost.
    socket.send(encodeIbab(adv), IBAB_PORT, '255.255.255.255', () => {});
  };
  leadership.log({ event: 'clock-start' });
  advertise();
}
