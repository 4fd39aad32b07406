import type { SwitchPort } from '../protocols/control-plane.js';
import type { DhcpMessage } from '../protocols/dhcp.js';
import { output, Port } from '../protocols/openflow/rule.js';
import type { LeaderHooks, Leadership, PacketIn } from '../schemes/leadership.js';
import type { NetworkView } from '../schemes/network-view.js';
import { Cookie, type Plan } from '../schemes/plan.js';
import type { Application } from './applications/application.js';
import { applications } from './applications/registry.js';
import { Deposed, type Store } from './cluster/store.js';
import { DhcpServer } from './dhcp/dhcp-server.js';
import { dhcpIn } from './dhcp/dhcp-socket.js';
import { LeasePool } from './dhcp/lease-pool.js';
import { takeOver } from './mastership.js';
import { Discovery } from './network/discovery.js';
import { NetworkState } from './network/network-state.js';
import { type Notice, Refusal, type Session, SessionClosed } from './openflow/session.js';
import type { Master } from './openflow/switchboard.js';
import { NETWORK_FOLDER, Planner } from './planner.js';
import type { ReplicaParts } from './replica.js';

const LEASE_FOLDER = 'lease';
/** How long a switch may take to connect again, or a newcomer to use its port, before the leader gives up on it. */
const PATIENCE_MS = 3000;

/** One term of leadership: carries on from the store and the switches' tables, and ends with `signal`. */
export class Leader implements Master {
  private readonly network: NetworkState;
  private readonly planner: Planner;
  private readonly discovery: Discovery;
  private readonly leases: LeasePool;
  private readonly dhcp: DhcpServer;
  private readonly hooks: LeaderHooks;
  private readonly applications: readonly Application[];
  /** The sessions whose switches have made this leader their master and shown their tables. */
  private readonly mastered = new Map<string, Session>();
  private readonly heldBack = new Set<Session>();
  private readonly observed = new Set<string>();
  private readonly admittedAt = new Map<string, number>();
  private inControl = false;

  constructor(
    private readonly parts: ReplicaParts,
    private readonly store: Store,
    private readonly term: number,
    private readonly signal: AbortSignal,
  ) {
    const { config, self, scheme, settings, log, dhcpSocket } = parts;
    this.network = new NetworkState(self.name, config.replicas, store.read(NETWORK_FOLDER), log);
    const planning = {
      plan: (view: NetworkView) => this.plan(view),
      bounds: (view: NetworkView, plan: Plan) => scheme.tableBounds?.(view, plan),
      busy: () => this.listeners().some((listener) => listener.busy?.()),
    };
    this.planner = new Planner(this.network, store, planning, log, signal);
    this.discovery = new Discovery(this.network, config.replicas, (from, frame) => this.packetOut(from, frame));
    this.leases = new LeasePool(config.pool, store.read(LEASE_FOLDER), ({ mac, ip }) =>
      store.put(LEASE_FOLDER, mac, ip),
    );
    this.dhcp = new DhcpServer({
      serverIp: self.ip,
      prefixLength: config.prefixLength,
      leases: this.leases,
      hooks: {
        vendorInfo: (request) => this.hooks.vendorInfo?.(request),
        checkAddress: async (lease) => (await this.hooks.checkAddress?.(lease)) ?? true,
        onLease: (lease) => {
          log({ event: 'leased', switch: lease.mac, ip: lease.ip });
          this.hooks.onLease?.(lease);
        },
      },
      send: async (reply, to) => (signal.aborted ? undefined : dhcpSocket.send(reply, to)),
      warn: (message) => log({ event: 'warning', message }),
    });

    log({ event: 'leading', term });
    for (const { mac, ip } of this.leases.all()) void parts.neighbours.pin(ip, mac);
    const leadership = this.leadership();
    this.hooks = scheme.lead(leadership, settings, parts.companion);
    this.applications = applications.flatMap((start) => start(leadership, config) ?? []);
    dhcpSocket.listener = (request) => this.serveDhcp(request);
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
      const held = await takeOver(session, this.term);
      // Rules from before the switch was lost would send its traffic along paths that are gone.
      if (!this.network.has(id) && !this.signal.aborted) {
        await this.planner.reconciler.wipe(session, held, this.hooks.firstRules?.({ mac: id, ip: session.ip }));
      }
      if (this.signal.aborted || !session.open) return;
      this.mastered.set(id, session);
      this.network.setSwitch(id, session.ip, session.ports);
      this.noteControl();
      this.planner.reconciler.manage(session, held);
      await this.replan(id);
      this.discovery.probe(id);
      if (!this.planner.view.controllers.find(({ name }) => name === this.parts.self.name)?.attachment) {
        this.parts.neighbours.probe();
      }
      for (const listener of this.listeners()) listener.onManaged?.(id);
    });
  }

  holdsBack(session: Session): boolean {
    return this.heldBack.has(session);
  }

  release(session: Session, timedOut: boolean): void {
    this.mastered.delete(session.id);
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
      this.changed();
    } else if (notice.type === 'port-status' && notice.port.up) {
      const { number: port, live } = notice.port;
      for (const listener of this.listeners()) listener.onLiveness?.({ switch: id, port }, live);
    }
  }

  round(answered: ReadonlySet<string>): void {
    if (this.discovery.round(answered, [...this.mastered.keys()])) this.changed();
  }

  private receive(packet: PacketIn): void {
    if (packet.cookie === Cookie.discovery) {
      if (this.discovery.receive(packet)) this.changed();
    } else if (packet.cookie === Cookie.inactivePort) {
      this.welcome(packet);
    } else {
      for (const listener of this.listeners()) listener.onPacketIn?.(packet);
    }
  }

  /** Answers the Discover that showed a new switch as soon as its port is open, rather than waiting for the next. */
  private welcome({ at, frame }: PacketIn): void {
    const request = dhcpIn(frame);
    if (request?.type !== 'discover' || !this.parts.owns(request.clientMac)) return;
    this.observe(request.clientMac);
    if (!this.admit(request.clientMac, at)) return;
    this.attempt(async () => {
      await this.replan(at.switch);
      await this.dhcp.handle(request);
    });
  }

  private serveDhcp(request: DhcpMessage): void {
    if (!this.parts.owns(request.clientMac)) return;
    if (request.type === 'discover') this.observe(request.clientMac);
    this.attempt(() => this.dhcp.handle(request));
  }

  private observe(switchId: string): void {
    if (!this.observed.has(switchId)) this.parts.log({ event: 'observed', switch: switchId });
    this.observed.add(switchId);
  }

  private admit(switchId: string, through: SwitchPort): boolean {
    const onItsWay =
      this.network.isNewcomer(switchId) && performance.now() - (this.admittedAt.get(switchId) ?? 0) < PATIENCE_MS;
    if (onItsWay || !this.parts.owns(switchId) || !this.network.admit(switchId, through)) return false;
    this.admittedAt.set(switchId, performance.now());
    this.changed();
    return true;
  }

  private plan(view: NetworkView): Plan {
    for (const [id, session] of this.mastered) {
      if (!this.network.has(id)) session.close('the switch is cut off');
    }
    this.noteControl();
    for (const listener of this.listeners()) listener.onView?.(view);
    const plan = this.parts.scheme.plan(view, this.parts.settings);
    for (const application of this.applications) application.plan?.(view, plan);
    return plan;
  }

  private noteControl(): void {
    if (this.inControl || this.planner.view.switches.some(({ id }) => this.network.has(id) && !this.mastered.has(id)))
      return;
    this.inControl = true;
    this.parts.log({ event: 'in-control', term: this.term });
  }

  private listeners(): Omit<Application, 'plan'>[] {
    return [this.hooks, ...this.applications];
  }

  private awaitSession(switchId: string): void {
    setTimeout(() => {
      if (this.signal.aborted || this.parts.switchboard.sessions.has(switchId) || !this.network.has(switchId)) return;
      this.network.removeSwitch(switchId);
      this.changed();
    }, PATIENCE_MS);
  }

  private packetOut({ switch: id, port }: SwitchPort, frame: Buffer): void {
    if (this.signal.aborted) return;
    this.mastered.get(id)?.send({ type: 'packet-out', inPort: Port.controller, actions: [output(port)], frame });
  }

  private changed(): void {
    this.attempt(() => this.planner.replan());
  }

  private async replan(switchId?: string): Promise<void> {
    await this.planner.replan();
    await (switchId === undefined ? this.planner.finished() : this.planner.reconciler.confirmed(switchId));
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

  private leadership(): Leadership {
    const { config, self, log, ssh, switchboard } = this.parts;
    return {
      signal: this.signal,
      self,
      replicas: config.replicas,
      interface: config.interface,
      log,
      ssh,
      view: () => this.planner.view,
      leases: () => this.leases.all(),
      hasSession: (id) => switchboard.sessions.has(id),
      workingPorts: (id) => this.network.workingPorts(id),
      isLive: (at) => this.mastered.get(at.switch)?.live[at.port] ?? false,
      checkLink: async (link) => {
        const works = await this.discovery.check(link);
        if (!works) this.changed();
        return works;
      },
      recall: (folder) => this.store.read(folder),
      remember: (folder, key, value) => this.whileLeading(() => this.store.put(folder, key, value)),
      observe: (id) => this.observe(id),
      packetOut: (from, frame) => this.packetOut(from, frame),
      admit: (id, through) => this.admit(id, through),
      setStage: (stage) => {
        this.network.stage = stage;
        this.changed();
      },
      installing: () => !this.planner.idle(),
      forgetLearned: async () => {
        const sessions = this.signal.aborted ? [] : [...this.mastered.values()];
        for (const session of sessions) session.send({ type: 'flows-delete', cookie: Cookie.learned });
        await Promise.allSettled(sessions.map((session) => session.ask({ type: 'barrier-request' }, 'barrier-reply')));
      },
      replan: (id) => this.whileLeading(() => this.replan(id)),
    };
  }
}
