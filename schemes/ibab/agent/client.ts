import { type Action, type AgentRule, type Cancel, type Clock, output, Port } from '../../agent.js';
import { ADV_TTL, type Adv, CONTROL_VLAN, type IbabReply } from '../messages.js';
import { EVERYONE, frameOf, messageIn } from './frames.js';
import { floodAdv, rootPortRules, tag, type Uplink } from './root-port-rules.js';

/** The share of an interval by which an Adv may be late. */
const LATENESS = 0.5;
/** A controller that has sent nothing but Advs for this many of them may have no way down to the switch. */
const ADVS_UNHEARD = 4;

export interface ClientSettings {
  readonly mac: string;
  /** The root port is given up when this many Advs in a row have not come. */
  readonly missedAdvs: number;
  readonly clock: Clock;
}

export interface Datapath {
  install(rules: readonly AgentRule[]): void;
  /** Removes what was installed and what was learned. */
  clear(): void;
  packetOut(inPort: number, actions: readonly Action[], frame: Buffer): void;
  /** Resolves when all that was sent has been carried out, and all that came before has been heard. */
  barrier(): Promise<void>;
}

/** The switch's own network stack, which takes its orders in turn. */
export interface LocalStack {
  /** The count of TCP segments that have reached it. */
  segmentsHeard(): number;
  /** Prepares for Replies to this controller. */
  reach(controller: Adv): void;
  sendReply(reply: IbabReply, controller: Adv, ttl: number): void;
  /** Phases 3 and 4: DHCP, then the OpenFlow session. */
  connect(controller: Adv): void;
  /** Gives up the session and the address. */
  disconnect(): void;
}

interface Rooted extends Uplink {
  readonly controller: Adv;
  /** The Adv from which on the Reply is repeated, unless the controller is heard before. */
  repeatFrom: number;
}

/** The IBAB client of one switch: section III of the paper. It does no I/O of its own. */
export class IbabClient {
  private root: Rooted | undefined;
  /** Outlives a reset. It ties the switch to its first controller, and only a later Adv can give it a root port. */
  private newest: Adv | undefined;
  private readonly deadPorts = new Set<number>();
  private cancelSilence: Cancel | undefined;
  private repliesSent = 0;
  private segmentsHeard = 0;

  constructor(
    private readonly settings: ClientSettings,
    private readonly datapath: Datapath,
    private readonly stack: LocalStack,
    private readonly log: (line: string) => void,
  ) {}

  receive(inPort: number, frame: Buffer): void {
    const heard = messageIn(frame);
    if (!heard) return;
    const { message, ttl, tagged } = heard;
    const { root, newest } = this;
    if (root && inPort !== root.rootPort) return;
    if (message.type === 'withdrawal') this.reset('the switch upstream has lost its root port');
    if (message.type !== 'adv' || (newest && !follows(message, newest))) return;
    this.newest = message;
    if (root) this.keep(root, message);
    else if (!this.deadPorts.has(inPort)) {
      const uplink = { controller: message, rootPort: inPort, hops: ADV_TTL - ttl + 1 };
      this.datapath.install(rootPortRules(this.settings.mac, uplink));
      this.datapath.packetOut(inPort, tagged ? floodAdv : [...tag, ...floodAdv], frame);
      this.join(uplink);
    }
  }

  portChanged(port: number, up: boolean): void {
    if (up) this.deadPorts.delete(port);
    else this.deadPorts.add(port);
    if (!up && port === this.root?.rootPort) this.reset('its link is down');
  }

  private join(uplink: Omit<Rooted, 'repeatFrom'>): void {
    const { controller, rootPort, hops } = uplink;
    this.root = { ...uplink, repeatFrom: controller.sequence };
    this.expectNext(controller);
    this.stack.reach(controller);
    this.reply(this.root);
    this.stack.connect(controller);
    this.log(`root port ${rootPort}, ${hops} hop(s) from ${controller.ip}`);
  }

  private keep(root: Rooted, adv: Adv): void {
    if (adv.epoch !== root.controller.epoch) {
      this.reset('the controller has restarted');
      return;
    }
    this.expectNext(adv);
    // Nothing confirms a Reply but the session that it leads to.
    const before = this.segmentsHeard;
    this.segmentsHeard = this.stack.segmentsHeard();
    if (this.segmentsHeard !== before) root.repeatFrom = adv.sequence + ADVS_UNHEARD;
    if (adv.sequence >= root.repeatFrom) this.reply(root);
  }

  /** Each Reply has a TTL of its own: see the boot rule that learns from it. */
  private reply({ controller, rootPort, hops }: Rooted): void {
    const reply: IbabReply = { type: 'reply', mac: this.settings.mac, rootPort, hops, joinedAt: controller.sequence };
    this.stack.sendReply(reply, controller, 255 - (this.repliesSent++ % 255));
  }

  private expectNext({ intervalMs }: Adv): void {
    this.cancelSilence?.();
    const { clock, missedAdvs } = this.settings;
    this.cancelSilence = clock.after((missedAdvs + LATENESS) * intervalMs, () => this.suspectSilence());
  }

  /** If this process was itself held up, the Advs are waiting for it to read them. */
  private async suspectSilence(): Promise<void> {
    const { root, newest } = this;
    await this.datapath.barrier();
    if (this.root === root && this.newest === newest) this.reset('Advs have stopped');
  }

  private reset(reason: string): void {
    if (!this.root) return;
    const { rootPort } = this.root;
    this.root = undefined;
    this.cancelSilence?.();
    this.datapath.clear();
    const withdrawal = frameOf(
      { type: 'withdrawal', mac: this.settings.mac },
      { to: EVERYONE, ttl: 1, vlan: CONTROL_VLAN },
    );
    this.datapath.packetOut(rootPort, [output(Port.flood)], withdrawal);
    this.stack.disconnect();
    this.segmentsHeard = this.stack.segmentsHeard();
    this.log(`gave up root port ${rootPort}: ${reason}`);
  }
}

/** An Adv that a switch has seen before may have come round through that very switch. A later one cannot have. */
const follows = (adv: Adv, earlier: Adv): boolean =>
  adv.mac === earlier.mac && (adv.epoch - earlier.epoch || adv.sequence - earlier.sequence) > 0;
