import { pinnedProtocol } from '../../../protocols/switch-boot.js';
import { components } from '../../../topologies/traversal.js';
import { realTimeNote } from '../../lab/slowed-clock/real-time-programs.js';
import { inTurns } from '../../lab/turns.js';
import type { Outside } from '../../measuring/outside/outside.js';
import type { RunContext } from '../../testbed/context.js';
import type { WiredLink } from '../../testbed/wiring.js';
import type { EventMeter } from '../../testbed/workload.js';
import { listOf } from '../../wording.js';
import type { FactoryState } from './factory-state.js';

/** Far above what discovery, spanning trees and echoes put on a link, both ways together. */
const FRAMES_AT_REST_PER_LINK = 50;
const SWITCHES_AT_ONCE = 8;

/** How controllers' spanning trees keep a port from forwarding. */
const BLOCKED = /\b(?:NO_FWD|NO_RECV|NO_FLOOD|NO_PACKET_IN)\b/;

/** The ports that are blocked in what `ovs-ofctl dump-ports-desc` prints. */
function blockedPorts(description: string): number[] {
  return description
    .split(/^ (?=\w+\()/m)
    .flatMap((port) => (/^\d/.test(port) && BLOCKED.test(port.replace(/^.*/, '')) ? Number.parseInt(port, 10) : []));
}

/** Open sessions and quiet tables do not mean that a network works. This looks for the usual reasons. */
export class Inspection {
  private circling: string | undefined;
  private probing = 0;
  private offClock: string | undefined;
  private blocking: { readonly since: string; readonly links: string; until?: string } | undefined;

  constructor(
    private readonly run: RunContext,
    private readonly outside: Outside,
    private readonly factory: FactoryState,
  ) {}

  async look(moment: string): Promise<void> {
    this.offClock ??= await this.findOffClock();
    this.circling ??= await this.findCircling(moment);
    if (this.blocking?.until) return;
    const links = await this.findBlocking();
    if (links) this.blocking ??= { since: moment, links };
    else if (this.blocking) this.blocking.until = moment;
  }

  /** Frames are not counted while these probes run, which would pass for frames that circle. */
  besides(probes: EventMeter): EventMeter {
    this.probing++;
    return { ...probes, stop: (startedAt) => probes.stop(startedAt).finally(() => this.probing--) };
  }

  notes(): string[] {
    const { circling, blocking } = this;
    const blocked =
      blocking &&
      `A spanning tree still blocked every way between some switches ${blocking.since}, on ${blocking.links}. ` +
        (blocking.until
          ? `It had opened ${blocking.until}, and no figure includes that wait.`
          : 'To let it open, begin the events with a wait, such as "wait: 60s".');
    return [this.offClock, circling, blocked].filter((note) => note !== undefined);
  }

  /** Every controller runs the same command, so one stands for all. */
  private async findOffClock(): Promise<string | undefined> {
    const { lab, wiring, waiter } = this.run;
    const running = wiring.controllers.find(({ name }) => !wiring.off.has(name));
    return running && waiter.order(`list the programs of ${running.name}`, realTimeNote(lab, running.name));
  }

  private async findCircling(moment: string): Promise<string | undefined> {
    const { wiring, lab } = this.run;
    const graph = wiring.workingGraph();
    if (this.probing > 0 || graph.links.length <= graph.switches.length - components(graph).length) return undefined;
    const { onLinks, fromHosts } = await this.outside.frameRates(lab.now());
    // Without a loop, what a host sends crosses each link at most once each way.
    if (this.probing > 0 || onLinks <= graph.links.length * (FRAMES_AT_REST_PER_LINK + 2 * fromHosts)) return undefined;
    return (
      `Frames seem to circle: the links carried ${Math.round(onLinks)} a second ${moment}, far more than was sent ` +
      'into them. A controller that floods needs a spanning tree on a network with loops: add "rstp: true" under options.switch.'
    );
  }

  /** The blocked links, if the others do not join all the switches that the cables join. */
  private async findBlocking(): Promise<string | undefined> {
    const { lab, wiring, waiter } = this.run;
    const graph = wiring.workingGraph();
    const blocked = new Set<WiredLink | undefined>();
    const read = async (node: string) => {
      // Later versions do not show NO_FLOOD.
      const protocol = pinnedProtocol(this.factory.bootOf(node)) ?? 'OpenFlow10';
      // A timed event may take a switch's power meanwhile.
      if (wiring.off.has(node)) return;
      const { stdout } = await lab.exec(node, ['ovs-ofctl', '-O', protocol, 'dump-ports-desc', 'br0']);
      for (const port of blockedPorts(stdout)) blocked.add(wiring.linkAt({ node, port }));
    };
    await waiter.order("read the switches' ports", inTurns(graph.switches, read, SWITCHES_AT_ONCE));
    const links = wiring.workingLinks();
    const open = links.filter((link) => !blocked.has(link)).map(({ ends }) => ends);
    if (components({ ...graph, links: open }).length === components(graph).length) return undefined;
    return listOf(links.filter((link) => blocked.has(link)).map(({ ends }) => ends.join('-')));
  }
}
