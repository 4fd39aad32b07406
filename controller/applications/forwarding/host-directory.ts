import { BROADCAST_MAC } from '../../../protocols/addresses.js';
import { decodeArp, encodeArp } from '../../../protocols/arp.js';
import { portKey, type SwitchPort } from '../../../protocols/control-plane.js';
import { EtherType, encodeEthernet } from '../../../protocols/ethernet.js';
import type { Leadership } from '../../../schemes/leadership.js';
import { portRoles } from '../../../schemes/network-view.js';
import type { Host } from './flow.js';

const HOST_FOLDER = 'host';
/** A host repeats its request after this long. */
const QUESTION_LIFE_MS = 1000;

const arpFrame = (destination: string, arp: Parameters<typeof encodeArp>[0]): Buffer =>
  encodeEthernet({ destination, source: arp.senderMac, etherType: EtherType.arp, payload: encodeArp(arp) });

/**
 * Finds hosts by their ARP, and answers for them: no ARP frame crosses a link. A host sends as soon as it knows another's
 * address, so it is told none before the rules are in force that report the first packets of both.
 */
export class HostDirectory {
  readonly hosts: Map<string, Host>;
  /** By address, the hosts whose rules are on their way. */
  private readonly arriving = new Map<string, Promise<void>>();
  /** Requests for hosts that are being sought. */
  private readonly questions = new Set<{ readonly asker: Host; readonly targetIp: string }>();

  constructor(private readonly leadership: Leadership) {
    this.hosts = leadership.recall(HOST_FOLDER);
  }

  takeArp(at: SwitchPort, payload: Buffer): void {
    const arp = decodeArp(payload);
    if (!arp) return;
    const sender = { ip: arp.senderIp, mac: arp.senderMac, at };
    if (!this.locate(sender)) return;
    for (const question of this.questions) {
      if (question.targetIp === sender.ip && this.questions.delete(question)) this.answer(question.asker, sender);
    }
    if (arp.operation === 'reply' || arp.targetIp === sender.ip) return;
    const target = this.hosts.get(arp.targetIp);
    if (target) this.answer(sender, target);
    else this.seek(sender, arp.targetIp);
  }

  private answer(asker: Host, { ip, mac }: Host): void {
    const reply = {
      operation: 'reply',
      senderMac: mac,
      senderIp: ip,
      targetMac: asker.mac,
      targetIp: asker.ip,
    } as const;
    const send = () => this.leadership.packetOut(asker.at, arpFrame(asker.mac, reply));
    const pending = [asker.ip, ip].flatMap((each) => this.arriving.get(each) ?? []);
    if (pending.length === 0) send();
    else void Promise.all(pending).then(send);
  }

  /** Asks without a sender's address, as in RFC 5227, so that no host learns the asker's. */
  private seek(asker: Host, targetIp: string): void {
    const question = { asker, targetIp };
    this.questions.add(question);
    setTimeout(() => this.questions.delete(question), QUESTION_LIFE_MS).unref();
    const probe = arpFrame(BROADCAST_MAC, {
      operation: 'request',
      senderMac: asker.mac,
      senderIp: '0.0.0.0',
      targetMac: '00:00:00:00:00:00',
      targetIp,
    });
    const others = this.edgePorts().filter((port) => portKey(port) !== portKey(asker.at));
    this.leadership.packetOut(others, probe);
  }

  /**
   * Whether the host is at this port. A switch that is still booting may flood its frames back in elsewhere, so a host
   * counts as moved only once its old port has stopped being a working edge port.
   */
  private locate(host: Host): boolean {
    const before = this.hosts.get(host.ip);
    const isAt = (port: SwitchPort) => portKey(port) === portKey(host.at);
    if (before && isAt(before.at) && before.mac === host.mac) return true;
    const edge = this.edgePorts();
    const stays = before && !isAt(before.at) && edge.some((port) => portKey(port) === portKey(before.at));
    if (stays || !edge.some(isAt)) return false;
    this.hosts.set(host.ip, host);
    this.leadership.log({ event: 'milestone', name: 'host-found', switch: host.at.switch, value: host.at.port });
    const installed = this.leadership.remember(HOST_FOLDER, host.ip, host).then(() => this.leadership.replan());
    this.arriving.set(host.ip, installed);
    void installed.then(() => this.arriving.get(host.ip) === installed && this.arriving.delete(host.ip));
    return true;
  }

  private edgePorts(): SwitchPort[] {
    const view = this.leadership.view();
    const rolesOf = portRoles(view);
    return view.switches.flatMap((node) => {
      const { inactive, trunk } = rolesOf(node);
      const working = this.leadership.workingPorts(node.id);
      return inactive
        .filter((port) => working.includes(port) && !trunk.includes(port))
        .map((port) => ({ switch: node.id, port }));
    });
  }
}
