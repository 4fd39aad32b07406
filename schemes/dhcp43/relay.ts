import {
  BROADCAST_MAC,
  Cookie,
  decodeEthernet,
  decodeIpv4,
  decodeTcp,
  type EthernetFrame,
  EtherType,
  IpProtocol,
  type NetworkView,
  type PacketIn,
  Port,
  portKey,
  portRoles,
  type SwitchPort,
  TcpFlag,
} from '../index.js';

/** More than arrive between a segment's first copy and its last. */
const SEGMENTS_REMEMBERED = 256;

function segmentIn(frame: EthernetFrame | undefined): Buffer | undefined {
  const packet = frame?.etherType === EtherType.ipv4 ? decodeIpv4(frame.payload) : undefined;
  return packet?.protocol === IpProtocol.tcp ? packet.payload : undefined;
}

/** Whether the frame opens a connection or has data, which a switch's main thread must be awake for. */
export function needsReading(frame: Buffer): boolean {
  const segment = segmentIn(decodeEthernet(frame));
  const flags = (segment && decodeTcp(segment)?.flags) ?? 0;
  return (flags & (TcpFlag.syn | TcpFlag.psh)) !== 0;
}

/** Decides where the frame of a packet-in leaves the managed network: at the controller, or at a node without a path. */
export class Relay {
  /** The ports that each such node is behind, by its MAC address. Any one of them may work only towards us. */
  private readonly behind = new Map<string, SwitchPort[]>();
  private readonly lastSegments = new Set<string>();

  constructor(private view: NetworkView) {
    this.follow(view);
  }

  /** A port is kept after its admission has ended, since the path that replaces it takes a while to install. */
  follow(view: NetworkView): void {
    this.view = view;
    for (const { switch: id } of view.admissions) this.behind.set(id, []);
    for (const { switch: id, through } of view.admissions) this.behind.get(id)?.push(through);
  }

  exits({ at, cookie, frame }: PacketIn): SwitchPort[] {
    const controllerPort = this.view.controllers[0]?.attachment;
    const ethernet = decodeEthernet(frame);
    if (!controllerPort || !ethernet || (cookie !== Cookie.scheme && cookie !== Cookie.admission)) return [];
    if (portKey(at) === portKey(controllerPort)) return this.exitsFromController(ethernet);
    const { source } = ethernet;
    const isAdmitted = this.view.admissions.some(({ switch: id }) => id === source);
    if (!isAdmitted && !this.isManaged(source)) this.behind.set(source, [at]);
    return isAdmitted && segmentIn(ethernet) && this.isCopy(frame) ? [] : [controllerPort];
  }

  leadsToLostSwitch(exit: SwitchPort): boolean {
    return this.view.formerLinks.some(
      ({ a, b }) =>
        [a, b].some((end) => portKey(end) === portKey(exit)) && ![a, b].every((end) => this.isManaged(end.switch)),
    );
  }

  /** A lost switch floods its frames. Each copy would draw an answer, and each answer would leave by all its ports. */
  private isCopy(frame: Buffer): boolean {
    const key = frame.toString('latin1');
    if (this.lastSegments.has(key)) return true;
    const [oldest = ''] = this.lastSegments.add(key);
    if (this.lastSegments.size > SEGMENTS_REMEMBERED) this.lastSegments.delete(oldest);
    return false;
  }

  private exitsFromController(frame: EthernetFrame): SwitchPort[] {
    const { destination } = frame;
    if (destination === BROADCAST_MAC) return this.edge();
    // A session cannot carry its own segments.
    if (this.isManaged(destination) && !segmentIn(frame)) return [{ switch: destination, port: Port.local }];
    return this.behind.get(destination) ?? [];
  }

  /** Reaches every node once, and crosses no link between managed switches. */
  private edge(): SwitchPort[] {
    const rolesOf = portRoles(this.view);
    return this.view.switches.flatMap((node) =>
      [Port.local, ...rolesOf(node).inactive].map((port) => ({ switch: node.id, port })),
    );
  }

  private isManaged(mac: string): boolean {
    return this.view.switches.some(({ id }) => id === mac);
  }
}
