import {
  BROADCAST_MAC,
  Cookie,
  decodeEthernet,
  decodeIpv4,
  type EthernetFrame,
  EtherType,
  IpProtocol,
  type NetworkView,
  type PacketIn,
  Port,
  portKey,
  portRoles,
  type SwitchPort,
} from '../index.js';

const isTcp = ({ etherType, payload }: EthernetFrame) =>
  etherType === EtherType.ipv4 && decodeIpv4(payload)?.protocol === IpProtocol.tcp;

/** Decides where the frame of a packet-in leaves the managed network: at the controller, or at a node without a path. */
export class Relay {
  /** The ports that each such node is behind, by its MAC address. Any one of them may work only towards us. */
  private readonly behind = new Map<string, SwitchPort[]>();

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
    return [controllerPort];
  }

  leadsToLostSwitch(exit: SwitchPort): boolean {
    return this.view.formerLinks.some(
      ({ a, b }) =>
        [a, b].some((end) => portKey(end) === portKey(exit)) && ![a, b].every((end) => this.isManaged(end.switch)),
    );
  }

  private exitsFromController(frame: EthernetFrame): SwitchPort[] {
    const { destination } = frame;
    if (destination === BROADCAST_MAC) return this.edge();
    // A session cannot carry its own segments.
    if (this.isManaged(destination) && !isTcp(frame)) return [{ switch: destination, port: Port.local }];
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
