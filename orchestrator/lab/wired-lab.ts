import { join, posix } from 'node:path';
import type { ControllerConfig } from '../../protocols/controller-config.js';
import type { LinkState } from '../scenario/change.js';
import type { Alarm } from './alarm.js';
import { DISKS, nativeProgramIn, programIn } from './backends/backend.js';
import { BringUp, portsOf, type Socket } from './bring-up.js';
import { checkNeighbourTable, checkRoom } from './host-limits.js';
import type {
  Cable,
  CableEnd,
  Capacity,
  CapacityOf,
  Guest,
  Impairment,
  ImpairmentOf,
  Lab,
  LabNode,
  LabObserver,
  LabOptions,
  NodeProcess,
} from './lab.js';
import type { LabContext } from './lab-context.js';
import { Capture } from './links/capture.js';
import { Link, type LinkEnd } from './links/link.js';
import { Keyring } from './nodes/keyring.js';
import { interfaceName, Node } from './nodes/node.js';
import { batch, quote, writeFile } from './shell.js';
import { inTurns } from './turns.js';

/** Above the indexes that a node gives to its own interfaces. */
const FIRST_INTERFACE_INDEX = 1000;

const describe = ({ node, port }: CableEnd): string => `${node}-${interfaceName(port)}`;

/** The one implementation of `Lab`, on any backend. */
export class WiredLab implements Lab {
  private readonly nodes = new Map<string, Node>();
  private readonly links: Link[] = [];
  private readonly sockets = new Map<Node, Socket[]>();
  private readonly keyring = new Keyring();
  private readonly observers = new Set<LabObserver>();
  private readonly guest: Guest;
  private readonly bringUp: BringUp;
  private destruction: Promise<void> | undefined;

  constructor(
    private readonly context: LabContext,
    private readonly options: LabOptions,
    private readonly alarm: Alarm,
  ) {
    this.guest = options.guest ?? { folder: process.cwd() };
    this.bringUp = new BringUp(context, this.keyring, {
      socketsOf: (node) => this.socketsOf(node),
      guest: this.guest,
      booted: (node) => Promise.all([...this.observers].map((observer) => observer.booted?.(node))),
    });
  }

  get backend() {
    return this.context.backend.name;
  }

  get broken() {
    return this.alarm.broken;
  }

  get clock() {
    return this.context.clock;
  }

  now(): number {
    return this.clock.now();
  }

  observe(observer: LabObserver): () => void {
    this.observers.add(observer);
    return () => void this.observers.delete(observer);
  }

  program(path: string): string[] {
    return programIn(this.context.backend, path);
  }

  installed(path: string): string {
    return posix.join(this.context.backend.installation.root, path);
  }

  hasNative(name: string): boolean {
    return this.context.backend.hasNative(name);
  }

  nativeProgram(name: string): string {
    return nativeProgramIn(this.context.backend, name);
  }

  controllerKeys() {
    return this.keyring.controllerKeys();
  }

  async versions(): Promise<Record<string, string>> {
    const programs = { switch: ['openvswitch', 'ovs-vswitchd'], controller: ['etcd', 'etcd'] } as const;
    const found = Object.entries(programs).map(async ([kind, [name, program]]) => {
      const node = [...this.nodes.values()].find((each) => each.powered && each.specification.kind === kind);
      const version = /\d+\.\d+\S*/.exec((await node?.exec([program, '--version']))?.stdout ?? '')?.[0];
      return version === undefined ? [] : [[name, version]];
    });
    return { ...this.context.backend.versions, ...Object.fromEntries((await Promise.all(found)).flat()) };
  }

  async add(
    specifications: readonly LabNode[],
    cables: readonly Cable[],
    capacityOf?: CapacityOf,
    impairmentOf?: ImpairmentOf,
  ): Promise<void> {
    const all = [...[...this.nodes.values()].map((node) => node.specification), ...specifications];
    checkNeighbourTable(all, this.context.backend.neighbourLimit);
    if (this.clock.room) checkRoom(all, this.clock.room);
    const added = specifications.map((specification) => this.register(specification));
    const links = cables.map((cable) => this.connect(cable, capacityOf, impairmentOf));
    await inTurns(added, (node) => this.node(node.name).powerOn([]));
    const creations = links.map((link) => link.creation());
    await this.context.backend.patchPanel.run(batch('ip', creations));
    await this.bringUp.of(added, links);
  }

  async powerOff(name: string): Promise<void> {
    const node = this.node(name);
    const sockets = this.socketsOf(node);
    const captures = sockets.flatMap(({ link }) => (link.capture?.node === node ? [link.capture] : []));
    await Promise.all([node.powerOff(portsOf(sockets)), ...captures.map((capture) => capture.detach())]);
  }

  async powerOn(name: string): Promise<void> {
    const node = this.node(name);
    if (node.powered) throw new Error(`${name} has power already`);
    await node.powerOn(portsOf(this.socketsOf(node)));
    await this.bringUp.of([node], []);
  }

  async setCable(cable: Cable, state: LinkState): Promise<void> {
    const { link, end } = this.socketOf(cable);
    await link.set(state, end);
  }

  async setImpairment(cable: Cable, impairment: Impairment): Promise<void> {
    await this.socketOf(cable).link.setImpairment(impairment);
  }

  async setCapacity(cable: Cable, capacity: Capacity | undefined): Promise<void> {
    await this.socketOf(cable).link.setCapacity(capacity);
  }

  async startController(config: ControllerConfig): Promise<NodeProcess> {
    const node = this.node(config.name);
    const disk = posix.join(DISKS, `disk-${encodeURIComponent(config.name)}`);
    const configFile = posix.join(disk, 'controller.json');
    await node.run([`mkdir -p -m 700 ${quote(disk)}`, writeFile(configFile, JSON.stringify(config))]);
    const program = this.program('images/controller/main.js');
    const controller = await node.spawn([...this.context.backend.controllerLauncher, ...program, configFile]);
    node.copyToLog(controller.stderr);
    return controller;
  }

  async exec(name: string, command: readonly string[], input?: string) {
    return this.node(name).exec(command, input);
  }

  async spawn(name: string, command: readonly string[]) {
    return this.node(name).spawn(command);
  }

  async spawnGuest(name: string, command: readonly string[]) {
    const node = this.node(name);
    const process = await node.spawnGuest(this.guest, command);
    for (const output of [process.stdout, process.stderr]) node.copyToLog(output);
    return process;
  }

  async shell(name: string, commands: readonly string[]) {
    return this.node(name).run(commands);
  }

  destroy(): Promise<void> {
    this.destruction ??= (async () => {
      this.alarm.disarm();
      const recorded = this.clock.close(this.options.logDirectory);
      await Promise.allSettled(this.links.map((link) => link.capture?.close()));
      await this.context.backend.destroy();
      await Promise.all([...this.nodes.values()].map((node) => node.closeLog()));
      await recorded;
    })();
    return this.destruction;
  }

  private register(specification: LabNode): Node {
    if (this.destruction) throw new Error('the lab has been destroyed');
    if (this.nodes.has(specification.name)) throw new Error(`the lab has a node ${specification.name} already`);
    const node = new Node(specification, this.context, this.options.logDirectory, {
      printed: (line) => {
        for (const observer of this.observers) observer.printed?.(specification.name, line);
      },
      broken: this.alarm.raise,
    });
    this.nodes.set(node.name, node);
    return node;
  }

  private connect(cable: Cable, capacityOf?: CapacityOf, impairmentOf?: ImpairmentOf): Link {
    const taken = cable.find((end) => this.socketAt(end));
    if (taken) throw new Error(`${describe(taken)} has a cable already`);
    const resolve = (end: CableEnd): LinkEnd => ({ ...end, node: this.node(end.node), capacity: capacityOf?.(end) });
    const firstIndex = FIRST_INTERFACE_INDEX + 2 * this.links.length;
    const link = new Link(
      [resolve(cable[0]), resolve(cable[1])],
      [firstIndex, firstIndex + 1],
      this.context,
      impairmentOf?.(cable),
    );
    this.links.push(link);
    for (const end of link.ends) this.sockets.set(end.node, [...this.socketsOf(end.node), { link, end }]);
    const atEndNode = link.ends.find((end) => end.node.specification.kind !== 'switch');
    const { node, port } = atEndNode ?? link.ends[0];
    const file = `${encodeURIComponent(atEndNode ? node.name : cable.map(describe).join('_'))}.pcap`;
    const { pcapDirectory } = this.options;
    this.context.backend.ownKernel?.capture(file, link.interfaceIndexes);
    if (pcapDirectory !== undefined)
      link.capture = new Capture(join(pcapDirectory, file), node, port, this.context.clock, this.alarm.raise);
    return link;
  }

  private node(name: string): Node {
    if (this.destruction) throw new Error('the lab has been destroyed');
    const node = this.nodes.get(name);
    if (!node) throw new Error(`the lab has no node ${name}`);
    return node;
  }

  private socketsOf(node: Node): readonly Socket[] {
    return this.sockets.get(node) ?? [];
  }

  private socketAt({ node, port }: CableEnd): Socket | undefined {
    return this.socketsOf(this.node(node)).find(({ end }) => end.port === port);
  }

  /** The socket of the cable's first end. */
  private socketOf([near, far]: Cable): Socket {
    const socket = this.socketAt(near);
    if (socket && socket.link === this.socketAt(far)?.link) return socket;
    throw new Error(`no cable joins ${describe(near)} and ${describe(far)}`);
  }
}
