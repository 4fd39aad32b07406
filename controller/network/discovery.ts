import { randomBytes } from 'node:crypto';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { decodeArp } from '../../protocols/arp.js';
import { type DiscoveredLink, linkKey, PROBE_IP, portKey, type SwitchPort } from '../../protocols/control-plane.js';
import type { Replica } from '../../protocols/controller-config.js';
import { decodeEthernet, EtherType } from '../../protocols/ethernet.js';
import { decodeLldp, encodeLldp } from '../../protocols/lldp.js';
import type { Timers } from '../../protocols/timers.js';
import type { PacketIn } from '../../schemes/leadership.js';
import { Cookie } from '../../schemes/plan.js';
import type { EventLog } from '../event-log.js';
import type { Attention } from '../openflow/roll-call.js';
import { HoldDown } from './hold-down.js';
import { type Finding, LinkWatch, TEST_FRAMES } from './link-watch.js';
import type { NetworkState } from './network-state.js';
import { ProbeRound } from './probe-round.js';

const CHECK_PROBE_MS = 40;
/** Up to so many ports are probed on the chance that they lead to a switch that has just connected. */
const FEW_PORTS = 32;

export interface DiscoverySetup {
  readonly replicas: readonly Replica[];
  readonly timers: Timers;
  readonly log: EventLog;
  packetOut(from: SwitchPort, frame: Buffer): void;
  /** Only where the switches boot with BFD: whether the port's session is up. */
  hasBfd?(at: SwitchPort): boolean;
}

function arpIn(frame: Buffer) {
  const ethernet = decodeEthernet(frame);
  return ethernet?.etherType === EtherType.arp ? decodeArp(ethernet.payload) : undefined;
}

/** Boot rules all have one cookie, so only the frame tells what they report. */
export const isForDiscovery = ({ cookie, frame }: PacketIn): boolean =>
  cookie === Cookie.discovery ||
  (cookie === Cookie.boot && (decodeLldp(frame) !== undefined || arpIn(frame)?.targetIp === PROBE_IP));

/** Finds links by LLDP and controllers by their ARP probes, and keeps out of the view the links that are not to be used. */
export class Discovery {
  readonly holdDown: HoldDown;
  private readonly watches = new Map<string, LinkWatch>();
  /** Each port's LLDP frame, with a secret that a host on another port cannot forge. */
  private readonly probes = new Map<string, { readonly token: string; readonly frame: Buffer }>();
  private current = new ProbeRound();
  /** The switches that the last round's LLDP showed to be in reach. */
  private proven = new Set<string>();
  /** For each port that has never led to a switch, the rounds since it was new. */
  private readonly fruitlessRounds = new Map<string, number>();
  private readonly everLinked = new Set<string>();

  constructor(
    private readonly network: NetworkState,
    private readonly setup: DiscoverySetup,
  ) {
    this.holdDown = new HoldDown(setup.timers, setup.log);
    for (const link of network.knownLinks().values()) this.watchOf(link);
  }

  /** For ports that may lead to something new. */
  probe(switchId: string, ports = this.network.workingPorts(switchId)): void {
    for (const port of ports) {
      const from = { switch: switchId, port };
      this.fruitlessRounds.delete(portKey(from));
      this.send(from);
    }
  }

  /** A link is found when it has been crossed both ways. Probing its far end too saves a round trip. */
  probeTowards(switchId: string): void {
    const ports = this.network.unusedPorts().filter((port) => port.switch !== switchId);
    if (ports.length <= FEW_PORTS) for (const port of ports) this.send(port);
  }

  /**
   * Probes one link without waiting for the rounds, and removes it unless it is heard both ways. Given `awaitReports`,
   * which waits for both its switches to answer, it does not blame the link for their being slow or out of reach.
   */
  async check(link: DiscoveredLink, withinMs: number, awaitReports?: () => Promise<void>): Promise<boolean> {
    const crossed = this.watchOf(link).crossedFromNow();
    for (let waitedMs = 0; waitedMs < withinMs && !crossed(); waitedMs += CHECK_PROBE_MS) {
      this.probeBothEnds(link);
      await sleep(CHECK_PROBE_MS);
      // Timers come before input, so a controller that was held up has not read the answer yet.
      await nextTurn();
    }
    if (!crossed()) await awaitReports?.();
    if (crossed()) return true;
    if (this.network.uses(link)) this.fail(link, 'BFD down');
    return false;
  }

  /**
   * BFD says that a link is down, which a few lost frames can make it say. So the link is tested at once, and removed
   * if nothing crosses it one way. `awaitReports` waits for both its switches. Resolves with whether the view changed.
   */
  async checkAlarm(link: DiscoveredLink, awaitReports: () => Promise<void>): Promise<boolean> {
    const watch = this.watchOf(link);
    const crossed = watch.crossedFromNow();
    if (!this.test(watch)) return false;
    await Promise.all([awaitReports(), sleep(CHECK_PROBE_MS).then(() => nextTurn())]);
    return !crossed() && this.network.uses(link) && this.fail(link, 'BFD down');
  }

  /** Returns whether the view changed. */
  receive({ at, frame }: PacketIn): boolean {
    const lldp = decodeLldp(frame);
    if (lldp) {
      const from = { switch: lldp.chassis, port: lldp.port };
      return this.network.works(from) && lldp.token === this.probeOf(from).token && this.hear(from, at);
    }
    const arp = arpIn(frame);
    const replica = arp?.targetIp === PROBE_IP ? this.setup.replicas.find(({ ip }) => ip === arp.senderIp) : undefined;
    return arp !== undefined && replica !== undefined && this.network.attach(replica.name, arp.senderMac, at);
  }

  portDown(at: SwitchPort): void {
    for (const { link } of this.watches.values()) {
      if ([link.a, link.b].some((end) => end.switch === at.switch && end.port === at.port))
        this.fail(link, 'port down');
    }
  }

  /** Judges the last round by the switches that answered its echo, and starts the next. Returns whether to plan anew. */
  round(answered: ReadonlySet<string>, managed: readonly string[]): boolean {
    const last = this.current;
    this.current = new ProbeRound();
    this.proven = last.proven();
    this.doubtEndsOfTests();
    const judged = (end: SwitchPort) =>
      last.coversPort(end) && (answered.has(end.switch) || this.proven.has(end.switch));
    let changed = false;
    for (const [key, watch] of this.watches) {
      const { a, b } = watch.link;
      if (!this.network.works(a) || !this.network.works(b)) this.watches.delete(key);
      else if (this.actOn(watch, watch.endRound(judged(a) && judged(b)))) changed = true;
    }
    this.doubtEndsOfTests();
    for (const from of this.portsToProbe(managed)) {
      this.current.sent(from);
      this.send(from);
    }
    return changed;
  }

  /** What the round that has just begun needs of a switch's session. */
  attentionTo(switchId: string): Attention {
    if (!this.current.coversSwitch(switchId)) return 'idle';
    return this.proven.has(switchId) ? 'proven' : 'echo';
  }

  /** Only an echo shows that a switch has dealt with all of a test's frames. */
  private doubtEndsOfTests(): void {
    for (const { link, isTesting } of this.watches.values())
      if (isTesting) for (const end of [link.a, link.b]) this.proven.delete(end.switch);
  }

  /** All that have carrier. With BFD, not the sound links that it watches, nor the ports where no switch has shown. */
  private portsToProbe(managed: readonly string[]): SwitchPort[] {
    const ports = managed.flatMap((id) => this.network.workingPorts(id).map((port) => ({ switch: id, port })));
    const { hasBfd } = this.setup;
    if (!hasBfd) return ports;
    const leftToBfd = [...this.watches.values()]
      .filter(({ link, isSound }) => isSound && this.network.uses(link) && !this.holdDown.holds(link))
      .flatMap(({ link: { a, b } }) => (hasBfd(a) && hasBfd(b) ? [a, b] : []));
    const watched = new Set(leftToBfd.map(portKey));
    return ports.filter((port) => {
      const key = portKey(port);
      if (this.everLinked.has(key) || hasBfd(port)) return !watched.has(key);
      const rounds = (this.fruitlessRounds.get(key) ?? 0) + 1;
      this.fruitlessRounds.set(key, rounds);
      return rounds <= this.roundsToFail;
    });
  }

  private hear(from: SwitchPort, at: SwitchPort): boolean {
    if (from.switch === at.switch || !this.network.works(at)) return false;
    const watch = this.watchOf(portKey(from) < portKey(at) ? { a: from, b: at } : { a: at, b: from });
    watch.hear(from);
    this.current.heard(from, at);
    if (watch.worksBothWays) return this.offer(watch.link);
    this.send(at);
    return false;
  }

  /** Puts a working link into the view. One that is held down goes in only if nothing else joins its ends. */
  private offer(link: DiscoveredLink): boolean {
    this.holdDown.works(link);
    if (this.network.uses(link) || (this.holdDown.holds(link) && this.network.canDoWithout(link))) return false;
    return this.network.addLink(link.a, link.b);
  }

  private actOn(watch: LinkWatch, finding: Finding | undefined): boolean {
    const { link } = watch;
    if (finding === 'silent') return this.fail(link, 'LLDP missed');
    const wasLossy = this.holdDown.holdsForLoss(link);
    if (finding === 'lossy') this.holdDown.lossy(link);
    if (finding === 'sound') this.holdDown.passed(link);
    const held = this.holdDown.holds(link);
    if ((finding === 'missed' || held) && watch.worksBothWays) this.test(watch);
    if (!this.network.uses(link)) return false;
    if (!held || !this.network.canDoWithout(link)) return wasLossy !== this.holdDown.holdsForLoss(link);
    this.network.removeLinks([link], 'held down');
    return true;
  }

  /** False if a test is under way already. */
  private test(watch: LinkWatch): boolean {
    if (!watch.startTest()) return false;
    for (let frame = 0; frame < TEST_FRAMES; frame++) this.probeBothEnds(watch.link);
    return true;
  }

  private fail(link: DiscoveredLink, reason: string): boolean {
    this.watches.delete(linkKey(link));
    this.holdDown.failed(link);
    if (!this.network.uses(link)) return false;
    this.network.removeLinks([link], reason);
    return true;
  }

  private probeOf(from: SwitchPort) {
    const known = this.probes.get(portKey(from));
    if (known) return known;
    const token = randomBytes(9).toString('base64');
    const probe = { token, frame: encodeLldp({ chassis: from.switch, port: from.port, token }) };
    this.probes.set(portKey(from), probe);
    return probe;
  }

  private probeBothEnds({ a, b }: DiscoveredLink): void {
    for (const end of [a, b]) this.send(end);
  }

  private send(from: SwitchPort): void {
    this.setup.packetOut(from, this.probeOf(from).frame);
  }

  private get roundsToFail(): number {
    return Math.ceil(this.setup.timers.linkTimeout / this.setup.timers.round);
  }

  private watchOf(link: DiscoveredLink): LinkWatch {
    const key = linkKey(link);
    const watch = this.watches.get(key) ?? new LinkWatch(link, this.roundsToFail, this.network.uses(link));
    this.watches.set(key, watch);
    this.everLinked.add(portKey(link.a)).add(portKey(link.b));
    return watch;
  }
}
