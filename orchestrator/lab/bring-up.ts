import { programIn, STATE } from './backends/backend.js';
import type { EndNode, Guest, LabNode } from './lab.js';
import type { LabContext } from './lab-context.js';
import type { Link, LinkEnd } from './links/link.js';
import { arpTimers } from './nodes/arp-timers.js';
import type { Keyring } from './nodes/keyring.js';
import type { Node } from './nodes/node.js';
import { AGENT_FILE, SwitchFactory } from './nodes/switch-factory.js';
import { batch, writeFile } from './shell.js';
import { inTurns } from './turns.js';

/** The kernel waits a second to repeat an ARP request, and a controller's first ones meet switches that drop them. */
const CONTROLLER_ARP_RETRY_MS = 130;

/** The kernel's datapath would otherwise carry a switch's TCP in packets of up to 64 KB, which no cable takes. */
const SINGLE_FRAMES = 'gso_max_segs 1';

export interface Socket {
  readonly link: Link;
  readonly end: LinkEnd;
}

export const portsOf = (sockets: readonly Socket[]): number[] => sockets.map(({ end }) => end.port);

interface Surroundings {
  readonly guest: Guest;
  socketsOf(node: Node): readonly Socket[];
  booted(node: string): Promise<unknown>;
}

/** Takes nodes from an empty machine, and cables from a bare veth pair, to work. */
export class BringUp {
  private readonly factory: SwitchFactory;

  constructor(
    private readonly context: LabContext,
    keyring: Keyring,
    private readonly lab: Surroundings,
  ) {
    this.factory = new SwitchFactory(keyring, context.backend);
  }

  /** Ports stay down until every new switch holds its rules, and DHCP delays all count from one moment after that. */
  async of(booting: readonly Node[], newLinks: readonly Link[]): Promise<void> {
    const [bootingSet, newSet] = [new Set(booting), new Set(newLinks)];
    const affected = new Set([...booting, ...newLinks.flatMap((link) => link.ends.map((end) => end.node))]);
    const plans = [...affected]
      .filter((node) => node.powered)
      .map((node) => {
        const boots = bootingSet.has(node);
        return { node, boots, sockets: this.lab.socketsOf(node).filter(({ link }) => boots || newSet.has(link)) };
      });
    const { clock } = this.context;
    await inTurns(plans, ({ node, boots, sockets }) => this.configure(node, boots, sockets), clock.bootsAtOnce);
    const links = new Set(plans.flatMap(({ sockets }) => sockets.map(({ link }) => link)));
    await inTurns([...links], (link) => link.resumeCapture());
    await Promise.all(
      plans.map(({ node, boots, sockets }) => {
        const changes = sockets.map(({ link, end }) => link.carrierChange(end));
        return node.run([
          ...batch('ip', [...(boots ? this.ownInterface(node.specification) : []), ...changes]),
          ...(boots ? clock.tcpCommands : []),
        ]);
      }),
    );
    await inTurns(booting, (node) => this.startAgent(node));
    await Promise.all(booting.map((node) => this.startDhcp(node)));
  }

  private async configure(node: Node, boots: boolean, sockets: readonly Socket[]): Promise<void> {
    const { specification } = node;
    await Promise.all(sockets.map(({ link, end }) => link.equip(end)));
    if (specification.kind !== 'switch') {
      const names = boots ? this.names(specification) : [];
      await node.run([...names, ...(sockets.length > 0 ? this.cabledInterface(specification) : [])]);
    } else if (!boots) {
      await node.run([`add-ports ${portsOf(sockets).join(' ')}`]);
    } else {
      if (specification.outOfBand) await node.run(this.cabledInterface({ kind: 'switch', ...specification.boot }));
      await this.factory.boot(
        node,
        specification,
        portsOf(sockets).filter((port) => port > 0),
      );
      await this.lab.booted(node.name);
    }
  }

  /** A container has a file of its own. Elsewhere the file is the machine's, and is covered for this node alone. */
  private names({ hostsFile }: EndNode): string[] {
    if (hostsFile === undefined) return [];
    if (this.context.backend.name === 'docker') return [writeFile('/etc/hosts', hostsFile)];
    return [writeFile(`${STATE}/hosts`, hostsFile), `busybox mount -o bind ${STATE}/hosts /etc/hosts`];
  }

  private cabledInterface({ kind, address }: { kind: LabNode['kind']; address?: string }): string[] {
    const changed = kind === 'controller' ? { retrans: CONTROLLER_ARP_RETRY_MS } : {};
    return [
      // A veth leaves checksums to hardware that is not there, and the userspace datapath forwards them unfinished.
      'ethtool -K eth0 tx off >/dev/null',
      ...batch('ip', [
        ...(address === undefined ? [] : [`address add ${address} broadcast + dev eth0`]),
        `link set dev eth0 ${SINGLE_FRAMES}`,
        arpTimers('eth0', this.context.clock, changed),
      ]),
    ];
  }

  private ownInterface(node: LabNode): string[] {
    if (node.kind !== 'switch' || node.outOfBand) return ['link set dev lo up'];
    const preset = node.boot.address === undefined ? [] : [`address add ${node.boot.address} broadcast + dev br0`];
    return [arpTimers('br0', this.context.clock), ...preset, `link set dev br0 ${SINGLE_FRAMES} up`];
  }

  private async startAgent(node: Node): Promise<void> {
    if (node.specification.kind !== 'switch') return;
    const { agent: [path, ...args] = [], agentCode, agentCommand } = node.specification.boot;
    const { backend } = this.context;
    const bundled = agentCode !== undefined && [backend.installation.node, '--enable-source-maps', AGENT_FILE];
    const program = bundled ? [...bundled, ...args] : path && [...programIn(backend, path), ...args];
    if (program) await node.supervise('the agent', await node.spawn(program), { saysReady: true });
    if (agentCommand) {
      await node.supervise('the agent', await node.spawnGuest(this.lab.guest, agentCommand), { saysReady: false });
    }
  }

  private async startDhcp(node: Node): Promise<void> {
    const { specification } = node;
    if (specification.kind !== 'switch' || ['agent', 'none'].includes(specification.boot.dhcp)) return;
    await node.run([`start-dhcp ${(specification.dhcpDelayMs / 1000).toFixed(3)}`]);
  }
}
