import {
  type Clock,
  Cookie,
  components,
  DHCP_PERIOD_MS,
  decodeEthernet,
  graphOf,
  type Leadership,
  type Lease,
  type NetworkView,
  type PacketIn,
  portKey,
  portRoles,
  type ViewSwitch,
} from '../index.js';
import type { Beacons } from './beacons.js';
import type { WaveOptions } from './options.js';

/** Before `installing` there are no trees, so that a network whose links keep arriving is planned once. */
export const Stage = { installing: 'installing', steady: 'steady' } as const;
/** The milestone of the last learned entry's removal. */
export const CLOSED = 'boot-plane-closed';

const TICK_MS = 20;
/** Enough to keep the locks. The plane cannot close until the last beacon has passed. */
const INTERVALS_WHILE_INSTALLING = 2;

/** Whether it is known what every port with carrier leads to, so that no switch can be missing. */
export function isComplete(view: NetworkView): boolean {
  const rolesOf = portRoles(view);
  const isExplained = (node: ViewSwitch) => {
    const { inactive, trunk } = rolesOf(node);
    return inactive.every((port) => trunk.includes(port) || node.darkPorts?.includes(port));
  };
  return view.controllers.some(({ attachment }) => attachment) && view.switches.every(isExplained);
}

/** The leader's side of wave: keeps the boot plane up while anyone needs it, and clears it away after. */
export class BootPlane {
  /** The calls of an election have opened it. */
  private state: 'open' | 'closing' | 'closed' = 'open';
  private neededUntil = 0;
  private heldUntil = 0;
  private lastNewsAt: number;
  private readonly clock: Clock;
  /** Switches on their way from their lease into the view. */
  private readonly expected = new Set<string>();
  /** Ports that work but have never led to anything known, each with the time until which a new switch may show. */
  private unexplained: Map<string, number> | undefined;
  /** Switches outside the view that have knocked, likewise. */
  private readonly knocking = new Map<string, number>();
  /** Replicas that have answered from an unknown port, likewise. */
  private readonly unplaced = new Map<string, number>();
  private members = new Set<string>();
  private inOnePiece = false;
  private staging = false;
  private wasBusy = true;
  private closings = 0;
  private admissions = 0;
  private links = 0;
  private calledAt = -Infinity;
  private heardAt = -Infinity;
  /** Every switch that has no address has asked for one within this time of a beacon. */
  private readonly roundOfDiscoversMs: number;

  constructor(
    private readonly leadership: Leadership,
    private readonly beacons: Pick<Beacons, 'call' | 'onHeard' | 'startedAt'>,
    private readonly options: WaveOptions,
    private readonly redundant: boolean,
  ) {
    this.clock = leadership.clock;
    this.lastNewsAt = this.clock.now();
    this.roundOfDiscoversMs = DHCP_PERIOD_MS + options.beaconIntervalMs;
    beacons.onHeard = (ip, calling) => {
      this.heardAt = this.clock.now();
      const attached = leadership.view().controllers.some((replica) => replica.ip === ip && replica.attachment);
      const until = this.clock.now() + 1.5 * options.beaconIntervalMs;
      if (calling) this.neededUntil = until;
      else if (!attached) this.unplaced.set(ip, until);
    };
    // Switches that an earlier leader gave an address do not ask again, and knock only once their ARP entries expire.
    if (leadership.view().stage !== Stage.steady) for (const { mac } of leadership.leases()) this.expected.add(mac);
    this.survey(leadership.view());
    this.clock.every(TICK_MS, () => this.tick());
    if (this.awaitingSomeone()) this.open();
  }

  onLease({ mac }: Lease): void {
    this.lastNewsAt = this.clock.now();
    if (!this.members.has(mac)) this.expected.add(mac);
  }

  /** A switch that knocks with ARP has an address, but no way to a controller. */
  onPacketIn({ cookie, frame }: PacketIn): void {
    const sender = cookie === Cookie.scheme ? decodeEthernet(frame)?.source : undefined;
    if (sender === undefined || this.members.has(sender)) return;
    if (this.leadership.leases().some(({ mac }) => mac === sender))
      this.knocking.set(sender, this.clock.now() + this.roundOfDiscoversMs);
  }

  onView(view: NetworkView): void {
    this.survey(view);
    if (view.stage === null) {
      this.lastNewsAt = this.clock.now();
      if (isComplete(view)) this.install();
    }
    // A newcomer's ports have just come up, so it has heard no beacon yet.
    if (view.admissions.length > this.admissions) this.calledAt = -Infinity;
    this.admissions = view.admissions.length;
    // With one tree, only the boot plane can take new rules to the switches behind a failure.
    const stranded = !this.redundant && view.links.length < this.links;
    this.links = view.links.length;
    if (stranded) this.heldUntil = 0;
    if (this.admissions > 0 || stranded) this.open();
  }

  /** A lost switch keeps the plane open for as long as it may come back, but the network has settled without it. */
  busy(): boolean {
    return this.awaitingSomeone() || (this.state !== 'closed' && this.leadership.view().admissions.length === 0);
  }

  private survey(view: NetworkView): void {
    const { leadership, unexplained: before, members } = this;
    const rolesOf = portRoles(view);
    this.unexplained = new Map();
    for (const node of view.switches) {
      const { inactive, trunk } = rolesOf(node);
      const wasPluggedIn = before !== undefined && view.stage === Stage.steady && members.has(node.id);
      for (const port of leadership.workingPorts(node.id)) {
        if (!inactive.includes(port) || trunk.includes(port)) continue;
        const key = portKey({ switch: node.id, port });
        this.unexplained.set(key, before?.get(key) ?? (wasPluggedIn ? this.clock.now() + this.roundOfDiscoversMs : 0));
      }
      this.expected.delete(node.id);
      this.knocking.delete(node.id);
    }
    for (const { ip, attachment } of view.controllers) if (attachment) this.unplaced.delete(ip);
    this.members = new Set(view.switches.map(({ id }) => id));
    this.inOnePiece = components(graphOf(view)).length === 1;
  }

  /** `passageMs` is the longest that a beacon may be under way. */
  private tick(passageMs = this.options.drainMs): void {
    const { leadership } = this;
    const view = leadership.view();
    const silenceMs = this.clock.now() - this.lastNewsAt;
    if (silenceMs > this.options.connectTimeoutMs) this.expected.clear();
    const allHaveAsked = this.clock.now() - this.beacons.startedAt > this.roundOfDiscoversMs;
    const quiet = allHaveAsked && silenceMs > this.options.quietMs && this.expected.size === 0;
    if (view.stage === null && view.switches.length > 0 && quiet && !leadership.installing()) this.install();
    const installing = view.stage === null || leadership.installing();
    if (view.stage === Stage.installing && !installing) leadership.setStage(Stage.steady);
    if (!this.redundant && view.switches.some(({ id }) => leadership.isSilent(id))) this.holdForVerdict();
    if (this.awaitingSomeone() || view.admissions.length > 0) this.open();
    else if (this.state === 'open' && installing && this.calledAt > -Infinity) this.open(INTERVALS_WHILE_INSTALLING);
    else if (this.state === 'open' && !installing) void this.close(passageMs);
    const busy = this.busy();
    if (busy !== this.wasBusy) void leadership.replan();
    this.wasBusy = busy;
  }

  private awaitingSomeone(): boolean {
    const { leadership } = this;
    const view = leadership.view();
    const now = this.clock.now();
    const awaited = [this.unexplained, this.knocking, this.unplaced].flatMap((each) => [...(each?.values() ?? [])]);
    return (
      view.stage === null ||
      now < Math.max(this.neededUntil, this.heldUntil) ||
      this.expected.size > 0 ||
      !this.inOnePiece ||
      awaited.some((until) => now < until) ||
      view.switches.some(({ id }) => !leadership.hasSession(id))
    );
  }

  /** A link is judged only while both its switches answer, and behind a silent link one does so over the plane alone. */
  private holdForVerdict(): void {
    const { linkTimeout, round } = this.leadership.timers;
    this.heldUntil = this.clock.now() + linkTimeout + round;
  }

  private install(): void {
    if (this.staging) return;
    this.staging = true;
    this.leadership.setStage(Stage.installing);
    // The trees take a round trip to every switch, so a beacon passes them all in less time.
    const startedAt = this.clock.now();
    void this.leadership.replan().then(() => this.tick(Math.min(this.options.drainMs, this.clock.now() - startedAt)));
  }

  private open(intervals = 1): void {
    if (this.state === 'open' && this.clock.now() - this.calledAt < intervals * this.options.beaconIntervalMs) return;
    this.state = 'open';
    this.calledAt = this.clock.now();
    this.beacons.call();
  }

  /** Frames that are under way or were forwarded from a cache still teach after a sweep, so it is repeated. */
  private async close(passageMs: number): Promise<void> {
    const closing = ++this.closings;
    const interrupted = () => this.state !== 'closing' || closing !== this.closings;
    this.state = 'closing';
    // A beacon that meets a switch without its lock would be flooded again.
    const drainedAt = () => Math.max(this.calledAt, this.heardAt) + passageMs;
    while (!interrupted() && this.clock.now() < drainedAt()) await this.clock.sleep(drainedAt() - this.clock.now());
    while (!interrupted() && (await this.leadership.forgetLearned()) > 0) await this.clock.sleep(TICK_MS);
    if (interrupted()) return;
    this.state = 'closed';
    this.leadership.log({ event: 'milestone', name: CLOSED });
  }
}
