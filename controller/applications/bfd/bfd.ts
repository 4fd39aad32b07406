import { bfdArguments } from '../../../protocols/bfd.js';
import { type DiscoveredLink, linkKey, portKey, type SwitchPort } from '../../../protocols/control-plane.js';
import { BfdMilestone } from '../../../protocols/data-plane.js';
import type { Application, ApplicationLeadership, LinkCheck, StartApplication } from '../application.js';
import { PortSetup } from '../port-setup.js';

/** Enabling BFD takes a port's liveness away, and word of that may come after the command has returned. */
const ENABLING_MS = 1000;
/** What is protected can wait for a longer check of a link. What is restored is cut off meanwhile. */
const PROTECTED_CHECKS = 4;

function bfdCommand(ports: readonly number[], intervalMs: number): string {
  const settings = bfdArguments(intervalMs);
  return `ovs-vsctl --no-syslog ${ports.map((port) => `-- set interface eth${port} ${settings}`).join(' ')}`;
}

const endsOf = ({ a, b }: DiscoveredLink) => [a, b];

/**
 * Runs BFD on every discovered link. The switches' groups act on it by themselves. The leader first checks the link with
 * LLDP, since taking a false alarm at its word would cost new paths for everything that crosses the link.
 */
class Bfd implements Application {
  private readonly setup: PortSetup;
  private readonly enabledAt = new Map<string, number>();
  /** The links whose session is up at both ends. */
  private up = new Set<string>();
  private lastCount: number | undefined;

  constructor(
    private readonly leadership: ApplicationLeadership,
    intervalMs: number,
    private readonly linkCheck: LinkCheck,
  ) {
    this.setup = new PortSetup(leadership, {
      title: 'Enabling BFD',
      portsOf: ({ id }) =>
        leadership
          .view()
          .links.map(endsOf)
          .filter((ends) => ends.some((end) => end.switch === id))
          .filter((ends) => !ends.some((end) => leadership.runsSpanningTree(end.switch)))
          .flat()
          .flatMap((end) => (end.switch === id ? [end.port] : [])),
      command: (ports) => bfdCommand(ports, intervalMs),
      onDone: (id, ports) => {
        for (const port of ports) this.enabledAt.set(portKey({ switch: id, port }), performance.now());
        this.takeStock();
      },
    });
  }

  onManaged(switchId: string): void {
    this.setup.startOver(switchId);
  }

  onView(): void {
    this.setup.update();
    this.takeStock();
  }

  onLiveness(at: SwitchPort, live: boolean): void {
    const link = this.leadership.view().links.find((each) => endsOf(each).some((end) => portKey(end) === portKey(at)));
    const isNew = performance.now() - (this.enabledAt.get(portKey(at)) ?? Infinity) < ENABLING_MS;
    if (link && !live && !isNew && this.up.has(linkKey(link))) void this.check(link, at);
    this.takeStock();
  }

  busy(): boolean {
    return this.setup.busy;
  }

  private async check(link: DiscoveredLink, at: SwitchPort): Promise<void> {
    if (!(await this.leadership.checkLink(link, this.linkCheck))) return;
    this.leadership.log({ event: 'milestone', name: BfdMilestone.falseAlarm, switch: at.switch, value: at.port });
  }

  private takeStock(): void {
    const { leadership } = this;
    const { links } = leadership.view();
    const isUp = (end: SwitchPort) => this.enabledAt.has(portKey(end)) && leadership.isLive(end);
    this.up = new Set(links.filter((link) => endsOf(link).every(isUp)).map(linkKey));
    const count = links.length - this.up.size;
    if (count !== this.lastCount) leadership.log({ event: 'milestone', name: BfdMilestone.linksNotUp, value: count });
    this.lastCount = count;
  }
}

export const bfd: StartApplication = (leadership, { bfdIntervalMs, resilience, forwarding }) => {
  if (bfdIntervalMs === undefined) return undefined;
  const hasOnePath = resilience.mode === 'restoration' || resilience.mode === 'none';
  const restores = hasOnePath || forwarding?.recovery === 'restoration';
  const withinMs = leadership.timers.bfdCheck * (restores ? 1 : PROTECTED_CHECKS);
  return new Bfd(leadership, bfdIntervalMs, { withinMs, awaitEnds: !restores });
};
