import { setTimeout as sleep } from 'node:timers/promises';
import { type DiscoveredLink, linkKey, portKey, type SwitchPort } from '../../../protocols/control-plane.js';
import { BFD_FALSE_ALARM } from '../../../protocols/data-plane.js';
import type { Leadership } from '../../../schemes/leadership.js';
import type { Application, StartApplication } from '../application.js';
import { PortSetup } from '../port-setup.js';

/** A session that is not up sends once a second (RFC 5880, 6.8.3), and only its next packet announces the fast rate. */
const SLOW_PERIOD_MS = 1000;
/** Sessions on an overloaded link never stay up, and must not keep the network from settling for good. */
const PATIENCE_MS = 6000;
const POLL_MS = 50;
/** Open vSwitch's own default. Once it is stated, the switch no longer examines every UDP port for BFD. */
const BFD_MAC = '00:23:20:00:00:01';

function bfdCommand(ports: readonly number[], intervalMs: number): string {
  const settings = `bfd:enable=true bfd:min_tx=${intervalMs} bfd:min_rx=${intervalMs} bfd:bfd_remote_dst_mac=${BFD_MAC}`;
  return `ovs-vsctl --no-syslog ${ports.map((port) => `-- set interface eth${port} ${settings}`).join(' ')}`;
}

const endsOf = ({ a, b }: DiscoveredLink) => [a, b];

/**
 * Runs BFD on every discovered link. The switches' groups act on it by themselves. The leader first checks the link with
 * LLDP, since taking a false alarm at its word would cost new paths for everything that crosses the link.
 */
class Bfd implements Application {
  private readonly setup: PortSetup;
  /** When BFD was last enabled on each port, or the port's liveness changed. */
  private readonly changedAt = new Map<string, number>();
  /** The links whose session has been seen up at both ends, and not failed since. */
  private readonly up = new Set<string>();
  private links = new Set<string>();
  private newsAt = 0;
  private watching = false;

  constructor(
    private readonly leadership: Leadership,
    intervalMs: number,
  ) {
    this.setup = new PortSetup(leadership, {
      title: 'Enabling BFD',
      portsOf: ({ id }) =>
        leadership
          .view()
          .links.flatMap(endsOf)
          .flatMap((end) => (end.switch === id ? [end.port] : [])),
      command: (ports) => bfdCommand(ports, intervalMs),
      onDone: (id, ports) => {
        this.newsAt = performance.now();
        for (const port of ports) this.changedAt.set(portKey({ switch: id, port }), this.newsAt);
      },
    });
  }

  onManaged(switchId: string): void {
    this.setup.startOver(switchId);
  }

  onView(): void {
    const links = new Set(this.leadership.view().links.map(linkKey));
    if ([...links].some((key) => !this.links.has(key))) this.newsAt = performance.now();
    for (const key of this.up) if (!links.has(key)) this.up.delete(key);
    this.links = links;
    this.setup.update();
  }

  onLiveness(at: SwitchPort, live: boolean): void {
    const { leadership } = this;
    const link = leadership.view().links.find((each) => endsOf(each).some((end) => portKey(end) === portKey(at)));
    if (!this.changedAt.has(portKey(at))) return;
    this.changedAt.set(portKey(at), performance.now());
    if (!link) return;
    if (live && this.isLive(link)) this.up.add(linkKey(link));
    if (live || !this.up.delete(linkKey(link))) return;
    void leadership.checkLink(link).then((works) => {
      if (works) leadership.log({ event: 'milestone', name: BFD_FALSE_ALARM, switch: at.switch, value: at.port });
    });
  }

  busy(): boolean {
    if (this.setup.busy) return true;
    if (!this.isComingUp()) {
      // Sessions that an earlier leader started show no change of liveness to this one.
      for (const link of this.leadership.view().links) if (this.isLive(link)) this.up.add(linkKey(link));
      return false;
    }
    if (!this.watching) void this.watch();
    return true;
  }

  private isLive(link: DiscoveredLink): boolean {
    return endsOf(link).every((end) => this.changedAt.has(portKey(end)) && this.leadership.isLive(end));
  }

  private isComingUp(): boolean {
    const now = performance.now();
    const isFast = (end: SwitchPort) => now - (this.changedAt.get(portKey(end)) ?? now) > SLOW_PERIOD_MS;
    return (
      now - this.newsAt < PATIENCE_MS &&
      this.leadership.view().links.some((link) => !this.isLive(link) || !endsOf(link).every(isFast))
    );
  }

  private async watch(): Promise<void> {
    this.watching = true;
    while (this.isComingUp()) await sleep(POLL_MS);
    this.watching = false;
    void this.leadership.replan();
  }
}

export const bfd: StartApplication = (leadership, { bfdIntervalMs }) =>
  bfdIntervalMs === undefined ? undefined : new Bfd(leadership, bfdIntervalMs);
