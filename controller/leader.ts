import { BROADCAST_MAC } from '../protocols/addresses.js';
import { portKey, type SwitchPort } from '../protocols/control-plane.js';
import type { LeaderHooks, PacketIn } from '../schemes/leadership.js';
import { realMachine } from '../schemes/machine/real-machine.js';
import type { NetworkView } from '../schemes/network-view.js';
import { Cookie, type Plan } from '../schemes/plan.js';
import { bootsWithDiscovery } from '../schemes/rules/discovery-rules.js';
import type { Application, ApplicationLeadership } from './applications/application.js';
import { applications } from './applications/registry.js';
import { Deposed, type Store } from './cluster/store.js';
import { startDhcp } from './dhcp/dhcp-service.js';
import { dhcpIn } from './dhcp/dhcp-socket.js';
import { MasteredSwitches } from './mastered-switches.js';
import { becomeMaster, readTables, TableQueue } from './mastership.js';
import { Discovery, isForDiscovery } from './network/discovery.js';
import { NetworkState } from './network/network-state.js';
import { Newcomers } from './network/newcomers.js';
import type { Attention } from './openflow/roll-call.js';
import { type Notice, Refusal, type Session, SessionClosed } from './openflow/session.js';
import type { Master } from './openflow/switchboard.js';
import { NETWORK_FOLDER, Planner } from './planner.js';
import type { ReplicaParts } from './replica.js';
import type { HeldTables } from './tables/held-tables.js';
import { repeatOver } from './tables/repeats.js';
import { ReplicaRules } from './tables/replica-rules.js';

/** One term of leadership: carries on from the store and the switches' tables, and ends with `signal`. */
export class Leader implements Master {
  private readonly network: NetworkState;
  private readonly planner: Planner;
  private readonly discovery: Discovery;
  private readonly dhcp: ReturnType<typeof startDhcp>;
  private readonly hooks: LeaderHooks;
  private readonly applications: readonly Application[];
  private readonly mastered: MasteredSwitches;
  private readonly tableQueue = new TableQueue();
  private readonly heldBack = new Set<Session>();
  private readonly newcomers: Newcomers;
  private readonly replicaRules: ReplicaRules;
  /** Discovers that a switch reported before its own link was found, by port. */
  private earlyDiscovers = new Map<string, PacketIn>();
  private inControl = false;
  private readonly bootsWithDiscovery: boolean;
  private readonly bootsWithBfd: boolean;
  private readonly isSilent = (id: string) => (this.parts.switchboard.sessions.get(id)?.silentRounds ?? 0) > 1;

  constructor(
    private readonly parts: ReplicaParts,
    private readonly store: Store,
    private readonly term: number,
    private readonly signal: AbortSignal,
  ) {
    const { config, self, scheme, settings, timers, log, dhcpSocket } = parts;
    const factory = scheme.boot(BROADCAST_MAC, settings.options);
    this.bootsWithDiscovery = bootsWithDiscovery(factory.rules);
    this.bootsWithBfd = factory.bfdIntervalMs !== undefined;
    this.network = new NetworkState(self.name, config.replicas, store.read(NETWORK_FOLDER), log);
    const planning = {
      timers,
      heldDown: () => this.discovery.holdDown.links().filter((link) => !this.network.uses(link)),
      plan: (view: NetworkView) => this.plan(view),
      bounds: (view: NetworkView, plan: Plan) => scheme.tableBounds?.(view, plan),
      busy: () => this.listeners().some((listener) => listener.busy?.()),
    };
    this.planner = new Planner(this.network, store, planning, log, signal);
    this.mastered = new MasteredSwitches(signal);
    this.discovery = new Discovery(this.network, {
      replicas: config.replicas,
      timers,
      log,
      packetOut: (from, frame) => this.mastered.packetOut(from, frame),
      hasBfd: this.bootsWithBfd ? (at) => this.mastered.isLive(at) : undefined,
    });
    this.newcomers = new Newcomers(this.network, timers.reconnect);
    this.replicaRules = new ReplicaRules(config.replicas.map(({ ip }) => ip));
    this.dhcp = startDhcp(
      parts,
      store,
      signal,
      () => this.hooks,
      ({ mac }) => {
        this.discovery.holdDown.forgive(mac);
        if (scheme.growsFromLeader) this.newcomers.leased(mac);
      },
    );

    // A leader that the bootstrap had not reached begins a second region, which must find the first.
    if (scheme.growsFromLeader && !this.isAttached()) this.network.seek(this.dhcp.leases.all().map(({ mac }) => mac));

    log({ event: 'leading', term });
    const leadership = this.leadership();
    this.hooks = scheme.lead(leadership, settings, parts.companion);
    this.applications = applications.flatMap((start) => start(leadership, config) ?? []);
    dhcpSocket.serve((request) => this.attempt(() => this.dhcp.server.handle(request)));
    for (const { id } of this.planner.view.switches) this.awaitSession(id);
    parts.switchboard.lead(this);
    this.changed();
  }

  adopt(session: Session): void {
    this.planner.unsettle();
    this.attempt(async () => {
      const { id } = session;
      this.heldBack.add(session);
      await this.hooks.beforeAdoption?.(id);
      this.heldBack.delete(session);
      if (this.signal.aborted) return;
      const held = await (this.network.has(id) ? this.takeOverKnown(session) : this.takeOverNew(session));
      if (this.signal.aborted || !session.open) return;
      this.planner.reconciler.manage(session, held);
      this.parts.log({ event: 'tables-read', switch: id, ip: session.ip });
      const planned = this.replan(id);
      if (!this.bootsWithDiscovery) await planned;
      else if (!this.network.reaches(id)) this.discovery.probeTowards(id);
      this.discovery.probe(id);
      if (!this.isAttached()) this.parts.neighbours.probe();
      await planned;
      for (const listener of this.listeners()) listener.onManaged?.(id);
    });
  }

  attentionTo(session: Session): Attention {
    return this.heldBack.has(session) ? 'held-back' : this.discovery.attentionTo(session.id);
  }

  release(session: Session, timedOut: boolean): void {
    this.mastered.remove(session.id);
    this.planner.reconciler.release(session.id);
    if (timedOut) this.network.removeSwitch(session.id);
    else this.awaitSession(session.id);
    this.changed();
  }

  notice(session: Session, notice: Notice): void {
    const { id } = session;
    if (this.mastered.get(id) !== session || !this.network.has(id)) return;
    if (notice.type === 'packet-in') {
      this.receive({ at: { switch: id, port: notice.inPort }, cookie: notice.cookie, frame: notice.frame });
    } else if (notice.type === 'port-status' && this.network.setSwitch(id, session.ip, session.ports)) {
      if (session.ports[notice.port.number]) this.discovery.probe(id, [notice.port.number]);
      else this.discovery.portDown({ switch: id, port: notice.port.number });
      this.planner.unsettle();
      // Until then, what the leader writes would be sent to the dead port, and wait for TCP to repeat it.
      this.attempt(() => this.planner.reconciler.failedOver(id).then(() => this.planner.replan()));
    } else if (notice.type === 'port-status' && notice.port.up) {
      const { number: port, live } = notice.port;
      if (this.bootsWithBfd && !live) this.checkAlarm({ switch: id, port });
      for (const application of this.applications) application.onLiveness?.({ switch: id, port }, live);
    }
  }

  round(answered: ReadonlySet<string>): void {
    const managed = this.mastered.all().map(({ id }) => id);
    const { discovery, newcomers } = this;
    const changes = [discovery.round(answered, managed), newcomers.retry(), newcomers.finish(this.isSilent)];
    if (changes.includes(true)) this.changed();
    this.remindLostSwitches();
  }

  private checkAlarm(at: SwitchPort): void {
    const link = this.network.linkAt(at);
    if (!link) return;
    this.parts.switchboard.alert();
    this.attempt(async () => {
      if (await this.discovery.checkAlarm(link, () => this.mastered.awaitReports(link))) this.changed();
    });
  }

  private isAttached(): boolean {
    return this.planner.view.controllers.some(({ name, attachment }) => name === this.parts.self.name && attachment);
  }

  private remindLostSwitches(): void {
    const { self, switchboard } = this.parts;
    const { controllers, admissions } = this.planner.view;
    const mac = controllers.find(({ name }) => name === self.name)?.mac;
    for (const { switch: id, through } of admissions) {
      const reminder = mac && switchboard.ended.reminderFor(id, { ip: self.ip, mac });
      if (reminder) this.mastered.packetOut(through, reminder);
    }
  }

  /** Its ports count at once: they may tell of the failure that ended the last leader. */
  private async takeOverKnown(session: Session): Promise<HeldTables> {
    await becomeMaster(session, this.term);
    if (!this.network.has(session.id)) return this.takeOverNew(session);
    if (this.enrol(session)) this.changed();
    const held = await this.tableQueue.read(session, this.conflictLog());
    // The store may know a switch but none of the links that lead to it now.
    if (!this.network.reaches(session.id) && this.replicaRules.keep(session.id, held).length > 0)
      await this.planner.replan();
    return held;
  }

  private async takeOverNew(session: Session): Promise<HeldTables> {
    const [, held] = await Promise.all([becomeMaster(session, this.term), readTables(session, this.conflictLog())]);
    if (this.signal.aborted) return held;
    // Rules from before the switch was lost would send its traffic along paths that are gone.
    const first = this.hooks.firstRules?.({ mac: session.id, ip: session.ip }) ?? [];
    await this.planner.reconciler.wipe(session, held, [...first, ...this.replicaRules.keep(session.id, held)]);
    this.enrol(session);
    return held;
  }

  private conflictLog() {
    return this.parts.scheme.agent && this.parts.log;
  }

  /** Returns whether the view changed. */
  private enrol(session: Session): boolean {
    if (this.signal.aborted || !session.open) return false;
    this.mastered.add(session);
    if (this.parts.scheme.growsFromLeader) this.newcomers.joins(session.id);
    const changed = this.network.setSwitch(session.id, session.ip, session.ports);
    this.noteControl();
    return changed;
  }

  private receive(packet: PacketIn): void {
    if (isForDiscovery(packet)) {
      if (!this.discovery.receive(packet)) return;
      this.changed();
      const early = this.earlyDiscovers;
      this.earlyDiscovers = new Map();
      for (const discover of early.values()) this.welcome(discover);
    } else if (packet.cookie === Cookie.inactivePort) {
      this.welcome(packet);
    } else {
      for (const listener of this.listeners()) listener.onPacketIn?.(packet);
    }
  }

  /** Answers the Discover that showed a new switch as soon as its port is open, rather than waiting for the next. */
  private welcome(packet: PacketIn): void {
    const { at, frame } = packet;
    const request = dhcpIn(frame);
    if (request?.type !== 'discover' || !this.parts.owns(request.clientMac)) return;
    this.parts.observe(request.clientMac);
    if (!this.network.reaches(at.switch)) this.earlyDiscovers.set(portKey(at), packet);
    if (!this.newcomers.admit(request.clientMac, at)) return;
    this.attempt(async () => {
      await this.replan(at.switch);
      await this.dhcp.server.handle(request);
    });
  }

  private plan(view: NetworkView): Plan {
    for (const session of this.mastered.all()) {
      if (!this.network.has(session.id)) session.close('the switch is cut off');
    }
    this.noteControl();
    for (const listener of this.listeners()) listener.onView?.(view);
    const plan = this.parts.scheme.plan(view, this.parts.settings);
    this.replicaRules.addTo(plan, view);
    for (const application of this.applications) application.plan?.(view, plan);
    const lossyLinks = view.links.filter((link) => this.discovery.holdDown.holdsForLoss(link));
    repeatOver(plan, lossyLinks);
    if (view.admissions.length > 0) void this.planner.finished().then(() => this.remindLostSwitches());
    return plan;
  }

  private noteControl(): void {
    if (this.inControl || this.planner.view.switches.some(({ id }) => this.network.has(id) && !this.mastered.get(id)))
      return;
    this.inControl = true;
    this.parts.log({ event: 'in-control', term: this.term });
  }

  private listeners(): Omit<Application, 'plan' | 'onLiveness'>[] {
    return [this.hooks, ...this.applications];
  }

  private awaitSession(switchId: string): void {
    setTimeout(() => {
      if (this.signal.aborted || this.parts.switchboard.sessions.has(switchId) || !this.network.has(switchId)) return;
      this.network.removeSwitch(switchId);
      this.changed();
    }, this.parts.timers.reconnect);
  }

  private changed(): void {
    this.attempt(() => this.planner.replan());
  }

  private async replan(switchId?: string): Promise<void> {
    await this.planner.replan();
    await (switchId === undefined ? this.planner.finished() : this.planner.reconciler.inForce(switchId));
  }

  /** Losing a session or the lead ends a task quietly. Any other error is a bug, and ends the process. */
  private attempt(task: () => Promise<void>): void {
    if (this.signal.aborted) return;
    task().catch((error) => {
      if (error instanceof Refusal) this.parts.log({ event: 'warning', message: `a switch refused: ${error.message}` });
      else if (!(error instanceof SessionClosed || error instanceof Deposed)) throw error;
    });
  }

  /** A deposed leader's promise never settles, which ends whatever awaited it. */
  private whileLeading(task: () => Promise<void>): Promise<void> {
    return new Promise((resolve) => this.attempt(() => task().then(resolve)));
  }

  private leadership(): ApplicationLeadership {
    const { config, self, log, ssh, switchboard } = this.parts;
    return {
      ...realMachine(self.ip, this.signal),
      signal: this.signal,
      self,
      replicas: config.replicas,
      interface: config.interface,
      timers: this.parts.timers,
      random: this.parts.random,
      log,
      ssh,
      view: () => this.planner.view,
      leases: () => this.dhcp.leases.all(),
      mac: () => this.parts.neighbours.ownMac(),
      reachAt: (id, mac) => this.parts.neighbours.reachAt(id, mac),
      hasSession: (id) => switchboard.sessions.has(id),
      isSilent: this.isSilent,
      workingPorts: (id) => this.network.workingPorts(id),
      isLive: (at) => this.mastered.isLive(at),
      runsSpanningTree: (id) => this.hooks.runsSpanningTree?.(id) ?? false,
      checkLink: async (link, { withinMs, awaitEnds }) => {
        const awaitReports = () => this.mastered.awaitReports(link);
        const works = await this.discovery.check(link, withinMs, awaitEnds ? awaitReports : undefined);
        if (!works) this.changed();
        return works;
      },
      recall: (folder) => this.store.read(folder),
      remember: (folder, key, value) => this.whileLeading(() => this.store.put(folder, key, value)),
      observe: this.parts.observe,
      packetOut: (from, frame) => this.mastered.packetOut(from, frame),
      probeLinks: (id) => this.discovery.probe(id),
      seek: (id) => {
        this.network.seek([id]);
        this.changed();
      },
      setStage: (stage) => {
        this.network.stage = stage;
        this.changed();
      },
      installing: () => !this.planner.idle(),
      forgetLearned: () => this.mastered.deleteFlows(Cookie.learned, log),
      replan: (id) => this.whileLeading(() => this.replan(id)),
    };
  }
}
