import { type DiscoveredLink, linkKey, portKey, type SwitchPort } from '../../protocols/control-plane.js';
import type { Replica } from '../../protocols/controller-config.js';
import { type Admission, type NetworkView, regionOf } from '../../schemes/network-view.js';
import type { EventLog } from '../event-log.js';
import { UnexploredSwitches } from './unexplored.js';
import { virtualTree } from './virtual-tree.js';

interface KnownSwitch {
  readonly ip: string;
  /** Whether each port works, by its number. */
  readonly ports: Record<number, boolean>;
}

interface Attachment {
  readonly mac: string;
  readonly at: SwitchPort;
}

const byKey = <Value>(map: ReadonlyMap<string, Value>) => [...map].sort(([a], [b]) => (a < b ? -1 : 1));
const endsOf = ({ a, b }: DiscoveredLink) => [a, b];
const samePort = (one: SwitchPort, other: SwitchPort) => one.port === other.port && one.switch === other.switch;

export const attachmentKey = (replica: string): string => `attachment/${replica}`;

/** What the leader knows of the network. Each method that takes news returns whether the view changed. */
export class NetworkState {
  stage: string | null;
  private tree: readonly string[];
  /** What `reachable` found, until a change outdates it. */
  private reached: ReadonlySet<string> | undefined;
  private readonly switches: Map<string, KnownSwitch>;
  private readonly links: Map<string, DiscoveredLink>;
  private readonly formerLinks: Map<string, DiscoveredLink>;
  private readonly attachments: Map<string, Attachment>;
  private readonly newcomers: Map<string, SwitchPort>;
  private readonly sought = new Set<string>();
  private readonly unexplored: UnexploredSwitches;

  constructor(
    private readonly leader: string,
    private readonly replicas: readonly Replica[],
    stored: ReadonlyMap<string, unknown>,
    private readonly log: EventLog,
  ) {
    const section = <Value>(name: string) =>
      new Map(
        [...stored].flatMap(([key, value]) =>
          key.startsWith(`${name}/`) ? [[key.slice(name.length + 1), value as Value]] : [],
        ),
      );
    this.switches = section('switch');
    this.links = section('link');
    this.formerLinks = section('former');
    this.attachments = section('attachment');
    this.newcomers = section('newcomer');
    this.unexplored = new UnexploredSwitches(section('unexplored').keys());
    this.tree = [...section('tree').keys()];
    this.stage = (stored.get('stage') as string | undefined) ?? null;
  }

  /** The form that the constructor reads back: one small entry a fact, so that a commit carries only what changed. */
  toStored(): Map<string, unknown> {
    const sections = {
      switch: this.switches,
      link: this.links,
      former: this.formerLinks,
      attachment: this.attachments,
      newcomer: this.newcomers,
      unexplored: new Map([...this.unexplored.ids].map((id) => [id, true])),
      tree: new Map(this.tree.map((key) => [key, true])),
    };
    const entries = Object.entries(sections).flatMap(([name, values]) =>
      [...values].map(([key, value]): [string, unknown] => [`${name}/${key}`, value]),
    );
    return new Map([...entries, ['stage', this.stage]]);
  }

  /** Sorted throughout, so that every leader derives the same plan from the same store. */
  view(): NetworkView {
    this.tree = virtualTree(this.tree, this.links);
    const inTree = new Set(this.tree);
    const links = byKey(this.links);
    const view = {
      leader: this.leader,
      controllers: this.replicas.map(({ name, ip }) => {
        const known = this.attachments.get(name);
        const isAttached = known && this.switches.has(known.at.switch);
        const isLost = known && !isAttached && this.wasLinkedToAllReplicas(known.at.switch);
        return {
          name,
          ip,
          mac: isAttached || isLost ? known.mac : undefined,
          attachment: isAttached ? known.at : undefined,
        };
      }),
      switches: byKey(this.switches).map(([id, { ip, ports }]) => {
        const numbers = Object.keys(ports).map(Number);
        return { id, ip, ports: numbers, darkPorts: numbers.filter((port) => !ports[port]) };
      }),
      links: links.map(([, link]) => link),
      formerLinks: byKey(this.formerLinks).map(([, link]) => link),
      tree: links.flatMap(([key], index) => (inTree.has(key) ? [index] : [])),
      admissions: this.admissions(),
      stage: this.stage,
    };
    return { ...view, switches: this.unexplored.mark(view) };
  }

  has(switchId: string): boolean {
    return this.switches.has(switchId);
  }

  /** Whether known links join it to the leader. */
  reaches(switchId: string): boolean {
    return this.reachable().has(switchId);
  }

  workingPorts(switchId: string): number[] {
    return Object.entries(this.switches.get(switchId)?.ports ?? {}).flatMap(([port, up]) => (up ? [Number(port)] : []));
  }

  knownLinks(): ReadonlyMap<string, DiscoveredLink> {
    return this.links;
  }

  linkAt(at: SwitchPort): DiscoveredLink | undefined {
    return [...this.links.values()].find((link) => endsOf(link).some((end) => samePort(end, at)));
  }

  uses(link: DiscoveredLink): boolean {
    return this.links.has(linkKey(link));
  }

  /** Whether other known links join its two switches. */
  canDoWithout(link: DiscoveredLink): boolean {
    const key = linkKey(link);
    const others = [...this.links].flatMap(([otherKey, other]) => (otherKey === key ? [] : [other]));
    return this.joinedTo(link.a.switch, others).has(link.b.switch);
  }

  /** Whether the port has carrier. */
  works({ switch: id, port }: SwitchPort): boolean {
    return this.switches.get(id)?.ports[port] === true;
  }

  isNewcomer(switchId: string): boolean {
    return this.newcomers.has(switchId);
  }

  setSwitch(id: string, ip: string, ports: Readonly<Record<number, boolean>>): boolean {
    const known = { ip, ports: { ...ports } };
    if (JSON.stringify(known) === JSON.stringify(this.switches.get(id))) return false;
    this.switches.set(id, known);
    this.reached = undefined;
    const broken = [...this.links.values()].filter((link) => !endsOf(link).every((end) => this.works(end)));
    this.removeLinks(broken, 'port down');
    return true;
  }

  addLink(one: SwitchPort, other: SwitchPort): boolean {
    const link = portKey(one) < portKey(other) ? { a: one, b: other } : { a: other, b: one };
    if (this.links.has(linkKey(link)) || one.switch === other.switch || !endsOf(link).every((end) => this.works(end)))
      return false;
    const sharesPort = (old: DiscoveredLink) =>
      [one, other].some((end) => samePort(end, old.a) || samePort(end, old.b));
    for (const known of [this.links, this.formerLinks]) {
      for (const [key, old] of known) if (sharesPort(old)) known.delete(key);
    }
    this.links.set(linkKey(link), link);
    this.reached = undefined;
    this.log({ event: 'link-found', link });
    return true;
  }

  removeLinks(links: readonly DiscoveredLink[], reason: string): void {
    if (links.length === 0) return;
    this.losing(() => {
      for (const link of links) {
        this.retire(link);
        this.log({ event: 'link-lost', link, reason });
      }
    });
  }

  removeSwitch(id: string): void {
    this.losing(() => this.forget(id));
  }

  attach(replica: string, mac: string, at: SwitchPort): boolean {
    const known = this.attachments.get(replica);
    if (!this.switches.has(at.switch) || (known && known.mac === mac && samePort(known.at, at))) return false;
    this.attachments.set(replica, { mac, at });
    this.reached = undefined;
    this.log({ event: 'attached', replica, ...at });
    return true;
  }

  /** Lets a new switch in through this port, in place of any other. */
  admit(id: string, through: SwitchPort): boolean {
    const reachable = this.reachable();
    if (reachable.has(id) || !reachable.has(through.switch)) return false;
    this.newcomers.set(id, through);
    this.log({ event: 'admitted', switch: id, through });
    return true;
  }

  /** For switches that have an address, so send no Discover, and to which no known link may lead. */
  seek(switchIds: readonly string[]): void {
    for (const id of switchIds) this.sought.add(id);
  }

  /** For a switch that is about to join. Returns whether it does so for the first time, and so is unexplored. */
  explore(switchId: string): boolean {
    const wasLinked = [...this.formerLinks.values()].flatMap(endsOf).some((end) => end.switch === switchId);
    if (this.switches.has(switchId) || wasLinked) return false;
    this.unexplored.ids.add(switchId);
    return true;
  }

  /**
   * Takes the ports that have shown no link to lead to no switch. That does not follow for a silent switch, which may be
   * cut off already. Returns whether the view changed.
   */
  endExploration(isSilent: (switchId: string) => boolean): boolean {
    const explored = [...this.unexplored.ids].filter((id) => this.switches.has(id) && !isSilent(id));
    for (const id of explored) this.unexplored.ids.delete(id);
    return explored.length > 0;
  }

  /**
   * Newcomers, and lost switches at every working port that once led to them. Those that are sought, or were lost while
   * unexplored, are also let in at every unused port.
   */
  private admissions(): Admission[] {
    const reachable = this.reachable();
    for (const id of this.newcomers.keys()) if (reachable.has(id)) this.newcomers.delete(id);
    for (const id of this.sought) if (reachable.has(id)) this.sought.delete(id);
    this.seek([...this.unexplored.ids].filter((id) => !this.switches.has(id)));
    const unused = this.sought.size > 0 ? this.unusedPorts() : [];
    const candidates = [
      ...[...this.sought].flatMap((id) => unused.map((through) => ({ switch: id, through }))),
      ...[...this.newcomers].map(([id, through]) => ({ switch: id, through })),
      ...[...this.formerLinks.values()].flatMap(({ a, b }) => [
        { switch: a.switch, through: b },
        { switch: b.switch, through: a },
      ]),
    ].filter(({ switch: id, through }) => !reachable.has(id) && reachable.has(through.switch) && this.works(through));
    const distinct = new Map(
      candidates.map((admission) => [`${admission.switch} ${portKey(admission.through)}`, admission]),
    );
    return byKey(distinct).map(([, admission]) => admission);
  }

  /**
   * If not, the switch is of another leader's region, and its replica is as one that was never seen. Schemes cut a lost
   * replica off, but the majority may rest on this one, through the boot rules of the switches between the regions.
   */
  private wasLinkedToAllReplicas(switchId: string): boolean {
    const region = regionOf(switchId, [...this.links.values(), ...this.formerLinks.values()]);
    return [...this.attachments.values()].every(({ at }) => region.has(at.switch) || !this.switches.has(at.switch));
  }

  /** Those with carrier, and with neither a link nor a controller. */
  unusedPorts(): SwitchPort[] {
    const attached = [...this.attachments.values()].map(({ at }) => at);
    // An admission at both ends of a link that is held down would close a loop.
    const inside = [...this.formerLinks.values()].filter((link) =>
      endsOf(link).every((end) => this.reaches(end.switch)),
    );
    const used = new Set([...[...this.links.values(), ...inside].flatMap(endsOf), ...attached].map(portKey));
    return [...this.switches.keys()]
      .flatMap((id) => this.workingPorts(id).map((port) => ({ switch: id, port })))
      .filter((at) => !used.has(portKey(at)));
  }

  /** Makes a change, and forgets the switches that it leaves without a way to the leader. */
  private losing(change: () => void): void {
    const before = this.reachable();
    change();
    this.reached = undefined;
    const after = this.reachable();
    for (const id of before) if (!after.has(id)) this.forget(id);
  }

  private forget(id: string): void {
    if (!this.switches.delete(id)) return;
    for (const link of this.links.values()) if (link.a.switch === id || link.b.switch === id) this.retire(link);
    for (const [newcomer, through] of this.newcomers) if (through.switch === id) this.newcomers.delete(newcomer);
    this.log({ event: 'switch-lost', switch: id });
  }

  private retire(link: DiscoveredLink): void {
    this.links.delete(linkKey(link));
    this.formerLinks.set(linkKey(link), link);
  }

  private reachable(): ReadonlySet<string> {
    this.reached ??= this.joinedTo(this.attachments.get(this.leader)?.at.switch, [...this.links.values()]);
    return this.reached;
  }

  private joinedTo(switchId: string | undefined, links: readonly DiscoveredLink[]): Set<string> {
    return switchId !== undefined && this.switches.has(switchId) ? regionOf(switchId, links) : new Set();
  }
}
