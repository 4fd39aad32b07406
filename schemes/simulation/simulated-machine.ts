import { BROADCAST_MAC } from '../../protocols/addresses.js';
import { decodeUdpFrame, encodeUdpFrame } from '../../protocols/udp-frame.js';
import type { Clock, DatagramListener, Machine, UdpSocket } from '../machine/machine.js';

const FIRST_FREE_PORT = 32_768;
const isBroadcast = (ip: string) => ip.endsWith('.255.255');

/** The IP stack of a simulated switch or controller, which knows UDP alone. */
export class SimulatedMachine implements Machine {
  ip: string | undefined;
  private readonly listeners = new Map<number, DatagramListener>();
  private freePort = FIRST_FREE_PORT;

  constructor(
    readonly clock: Clock,
    public mac: string,
    private readonly cable: { send(frame: Buffer): void; macOf(ip: string): string | undefined },
  ) {}

  readonly run = async () => ({ exitCode: 127, stdout: '', stderr: 'a simulation runs no commands' });

  readonly openUdp = (wanted: number, listener?: DatagramListener): UdpSocket => {
    const port = wanted || this.freePort++;
    let isOpen = true;
    if (listener) this.listeners.set(port, listener);
    return {
      send: async (payload, to) => {
        const mac = isBroadcast(to.ip) ? BROADCAST_MAC : this.cable.macOf(to.ip);
        if (!isOpen || !mac || !this.ip) return;
        const from = { mac: this.mac, ip: this.ip, port };
        this.cable.send(encodeUdpFrame({ from, to: { ...to, mac }, payload: Buffer.from(payload), ttl: to.ttl }));
      },
      close: () => {
        isOpen = false;
        if (listener) this.listeners.delete(port);
      },
    };
  };

  takes(ethDst: string | undefined): boolean {
    return ethDst === this.mac || ethDst === BROADCAST_MAC;
  }

  receive(frame: Buffer): void {
    const datagram = decodeUdpFrame(frame);
    if (!datagram || datagram.vlan !== undefined || !this.takes(datagram.to.mac)) return;
    const { from, to, payload } = datagram;
    if (to.ip === this.ip || isBroadcast(to.ip))
      this.listeners.get(to.port)?.(payload, { ip: from.ip, port: from.port });
  }
}
