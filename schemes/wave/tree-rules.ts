import {
  type Action,
  Cookie,
  graphOf,
  type Match,
  type NetworkView,
  output,
  type Path,
  type Plan,
  Port,
  portOn,
  type Route,
  type SwitchPort,
  Traffic,
} from '../index.js';
import { type Forest, forestOf, heavyChildren, pathUp } from './forest.js';
import { Step, Table, TREE_VLAN, WavePriority } from './pipeline.js';
import type { Tree } from './redundant-trees.js';
import { alongTree, boundFor, type Direction, nameOf, treeAddress } from './tree-address.js';

export interface TreeSetup {
  readonly k: number;
  /** Send no frame along a tree until it is whole. Needless while the boot plane carries the traffic. */
  readonly ordered: boolean;
}

/** A switch's own stack, or a controller. */
interface Endpoint {
  readonly ip: string;
  readonly mac: string;
  readonly at: SwitchPort;
}

/** One copy of a frame, as it leaves its first switch. */
interface Copy {
  readonly ethDst: string;
  readonly port: number;
}

const TreePriority = { along: 100, branch: 101, exit: 102 } as const;

const addressTo = (ethDst: string): Action => ({ kind: 'set-field', field: { ethDst } });
const tag: readonly Action[] = [{ kind: 'push-vlan' }, { kind: 'set-field', field: { vlan: TREE_VLAN } }];

/**
 * The trees of each switch that a controller is attached to, used in both directions. Returns the switches that they
 * join to a controller.
 */
export function addTreeRules(plan: Plan, view: NetworkView, setup: TreeSetup): Set<string> {
  const graph = graphOf(view);
  const rules = new TreeRules(plan, view, setup.ordered);
  const controllers = view.controllers.flatMap(({ name, ip, mac, attachment }) =>
    mac && attachment ? [{ name, ip, mac, at: attachment }] : [],
  );
  const homes = new Set(controllers.map(({ at }) => at.switch));
  const forests = new Map([...homes].map((home) => [home, forestOf(graph, home, setup.k)]));
  for (const [home, forest] of forests) rules.addForest(home, forest);

  controllers.forEach((controller, position) => {
    const { usedBy } = forests.get(controller.at.switch) as Forest;
    rules.addController(controller, usedBy);
    const sources = [
      ...graph.switches.map((id) => ({ from: id, start: id })),
      ...controllers.slice(0, position).map((peer) => ({ from: peer.name, start: peer.at.switch })),
    ];
    for (const { from, start } of sources) {
      const paths = usedBy.get(start)?.map((tree) => pathUp(tree, start));
      if (paths) plan.routes.push(routeOf(from, controller.name, paths, setup.k + 1));
    }
  });
  for (const { id, ip } of view.switches) rules.addExit({ ip, mac: id, at: { switch: id, port: Port.local } });
  return new Set([...forests.values()].flatMap(({ usedBy }) => [...usedBy.keys()]));
}

class TreeRules {
  private readonly names = new Map<Tree, number>();
  private readonly ips: ReadonlyMap<string, string>;

  constructor(
    private readonly plan: Plan,
    private readonly view: NetworkView,
    private readonly ordered: boolean,
  ) {
    this.ips = new Map(view.switches.map(({ id, ip }) => [id, ip]));
  }

  /** The trees, and the home switch's way down to every switch. */
  addForest(home: string, { trees, usedBy }: Forest): void {
    const firstPorts = new Map<number, ReadonlyMap<string, number>>();
    for (const tree of trees) {
      const name = nameOf(this.view, home, tree);
      this.names.set(tree, name);
      if (!firstPorts.has(name)) firstPorts.set(name, this.addTree(name, home, tree));
    }
    for (const [id, used] of usedBy) {
      const ip = this.ipOf(id);
      const portOf = (tree: Tree) => firstPorts.get(this.nameOf(tree))?.get(id);
      const to = { ip, mac: id, at: { switch: id, port: Port.local } };
      this.addIngress(home, to, this.copies(used, 'down', ip, portOf));
    }
  }

  /** Every switch's way up to a controller, which the other controllers take too. */
  addController(controller: Endpoint, usedBy: Forest['usedBy']): void {
    this.addExit(controller);
    this.plan.add(controller.at.switch, {
      priority: WavePriority.planned,
      cookie: Cookie.local,
      match: { inPort: controller.at.port },
      actions: [],
      gotoTable: Table.ingress,
      step: this.ordered ? 0 : Step.trees,
    });
    for (const [id, used] of usedBy) {
      const portOf = (tree: Tree) => {
        const hop = tree.get(id);
        return hop && portOn(this.view, hop.link, id);
      };
      this.addIngress(id, controller, this.copies(used, 'up', controller.ip, portOf));
    }
  }

  addExit({ ip, mac, at }: Endpoint): void {
    const restore: Action[] = [{ kind: 'pop-vlan' }, addressTo(mac)];
    if (at.port === Port.local) this.follow(at.switch, TreePriority.exit, boundFor(ip), restore, Table.local);
    else this.follow(at.switch, TreePriority.exit, boundFor(ip), [...restore, output(at.port)]);
  }

  /**
   * On its way down, a frame goes to the child with the most switches behind it unless a rule says otherwise. A path
   * leaves that default at most log2(N) times, so a chain costs two rules a switch however many lie behind it.
   * Returns the root's port towards each switch.
   */
  private addTree(name: number, root: string, tree: Tree): Map<string, number> {
    const heavy = heavyChildren(tree);
    const [up, down] = [alongTree(name, 'up'), alongTree(name, 'down')];
    const turns = new Map<string, readonly SwitchPort[]>();
    const firstPorts = new Map<string, number>();
    for (const [id, { parent, link }] of tree) {
      const port = portOn(this.view, link, parent);
      const isDefault = heavy.get(parent) === id;
      const above = turns.get(parent) ?? [];
      // The root's own choice is made when the frame enters the tree.
      const own = isDefault || parent === root ? above : [...above, { switch: parent, port }];
      turns.set(id, own);
      firstPorts.set(id, firstPorts.get(parent) ?? port);
      this.follow(id, TreePriority.along, up, [output(portOn(this.view, link, id))]);
      if (isDefault && parent !== root) this.follow(parent, TreePriority.along, down, [output(port)]);
      const address = treeAddress(name, 'down', this.ipOf(id));
      for (const turn of own) this.follow(turn.switch, TreePriority.branch, address, [output(turn.port)]);
    }
    return firstPorts;
  }

  /** One for each distinct tree. */
  private copies(
    trees: readonly Tree[],
    way: Direction,
    ip: string,
    portOf: (tree: Tree) => number | undefined,
  ): Copy[] {
    const ports = new Map(trees.map((tree) => [treeAddress(this.nameOf(tree), way, ip), portOf(tree)]));
    return [...ports].flatMap(([ethDst, port]) => (port === undefined ? [] : [{ ethDst, port }]));
  }

  /** By IP address, so that no entry in an ARP cache can lead a frame astray. */
  private addIngress(id: string, to: Endpoint, copies: readonly Copy[]): void {
    const send = ({ ethDst, port }: Copy) => [addressTo(ethDst), output(port)];
    const isHere = id === to.at.switch;
    const direct =
      to.at.port === Port.local
        ? { actions: [addressTo(to.mac)], gotoTable: Table.local }
        : { actions: send({ ethDst: to.mac, port: to.at.port }) };
    const steps = isHere ? direct : { actions: [...tag, ...copies.flatMap(send)] };
    const matches: Match[] = [
      { ...Traffic.ip, ipDst: to.ip },
      { ...Traffic.arp, arpTpa: to.ip },
    ];
    const common = { table: Table.ontoTrees, priority: WavePriority.planned, cookie: Cookie.path, ...steps };
    const step = this.ordered ? Step.ontoTrees : Step.trees;
    this.plan.add(id, ...matches.map((match) => ({ ...common, match, step })));
  }

  private follow(id: string, priority: number, ethDst: string, actions: readonly Action[], gotoTable?: number): void {
    const rule = { table: Table.trees, priority, match: { ethDst, vlan: TREE_VLAN }, actions, gotoTable };
    this.plan.add(id, { ...rule, cookie: Cookie.path, step: Step.trees });
  }

  private nameOf(tree: Tree): number {
    return this.names.get(tree) as number;
  }

  private ipOf(id: string): string {
    return this.ips.get(id) as string;
  }
}

function routeOf(from: string, to: string, paths: readonly Path[], wanted: number): Route {
  const repeats = (items: readonly unknown[]) => new Set(items).size < items.length;
  const links = paths.flatMap((path) => path.links);
  const tooFew = links.length > 0 && paths.length < wanted;
  const sharesSwitch = repeats(paths.flatMap(({ switches }) => switches.slice(1, -1)));
  const disjoint = tooFew || repeats(links) ? 'partly' : sharesSwitch ? 'links' : 'switches';
  return { from, to, paths: paths.map((path) => path.links).sort((one, other) => one.length - other.length), disjoint };
}
