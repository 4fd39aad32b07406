import { DHCP_PERIOD_MS } from '../../protocols/switch-boot.js';
import { seededRandom } from '../../topologies/random.js';
import type { Cable, LabNode } from '../lab/lab.js';
import type { Change, Scenario } from '../scenario/scenario.js';
import { PREFIX_LENGTH } from '../testbed/addressing.js';
import type { RunContext } from '../testbed/context.js';
import type { ControlPlane } from '../testbed/control-plane.js';
import { capacities } from '../testbed/link-capacity.js';
import { cableOf, hostsFile } from '../testbed/wired-hosts.js';
import type { WiredLink } from '../testbed/wiring.js';
import { ManagementNetwork } from './management-network.js';

const CROWD = 40;
/** Real time that a switch may take to boot among others, on the slowest host. */
const BOOT_PATIENCE_MS = 2000;

/** A switch may be called `constructor`. */
function datapathIdOf({ topology: { datapathIds = {} } }: Scenario, name: string): string | undefined {
  return Object.hasOwn(datapathIds, name) ? datapathIds[name] : undefined;
}

/** Makes the lab what the wiring says: builds it, and carries out each change that the wiring has taken. */
export class LabOperator {
  private readonly random: () => number;
  private readonly management: ManagementNetwork | undefined;
  private pluggedLinks = 0;

  constructor(
    private readonly run: RunContext,
    private readonly controlPlane: ControlPlane,
  ) {
    this.random = seededRandom(run.scenario.seed);
    this.management = run.wiring.management && new ManagementNetwork(run.wiring.management.delayMs);
  }

  build(): Promise<void> {
    const { switches, controllers, hosts } = this.run.wiring;
    const { management } = this;
    const machines = controllers.map(
      ({ name, mac, ip }): LabNode => ({ kind: 'controller', name, mac, address: `${ip}/${PREFIX_LENGTH}` }),
    );
    const names = hostsFile(hosts);
    return this.plugIn(
      [
        ...switches.map((name) => this.switchNode(name)),
        ...machines,
        ...hosts.map(({ name, mac, address }): LabNode => ({ kind: 'host', name, mac, address, hostsFile: names })),
        ...(management ? [management.node] : []),
      ],
      [
        ...controllers.map(({ name, at }): Cable => management?.cableTo(name) ?? [{ node: name, port: 0 }, at]),
        ...hosts.map(cableOf),
      ],
    );
  }

  async carryOut(change: Change): Promise<void> {
    const { lab, wiring, waiter } = this.run;
    const order = (work: Promise<unknown>) => waiter.order(`carry out ${change.kind}`, work).then(() => {});
    switch (change.kind) {
      case 'link-down':
      case 'link-silent':
      case 'link-up':
        return order(this.setCable(wiring.linkOf(change)));
      case 'link-set':
        return order(this.setQuality(wiring.linkOf(change), change.set.bandwidth !== undefined));
      case 'link-flap':
        return this.flap(wiring.linkOf(change), change.periodMs, change.times);
      case 'add-link':
        return this.plugIn([]);
      case 'add-switch':
        return this.plugIn(change.switches.map(({ name }) => this.switchNode(name)));
      case 'switch-down':
        return order(lab.powerOff(change.switch));
      case 'switch-up':
        return order(lab.powerOn(change.switch));
      case 'controller-down':
        return order(lab.powerOff(change.controller));
      case 'controller-up':
        await order(lab.powerOn(change.controller));
        return order(this.controlPlane.start(change.controller));
    }
  }

  /** With all the wiring's links that the lab lacks. */
  private plugIn(nodes: readonly LabNode[], otherCables: readonly Cable[] = []): Promise<void> {
    const { lab, wiring, waiter } = this.run;
    const cables = wiring.links.slice(this.pluggedLinks).map(({ cable }) => cable);
    this.pluggedLinks = wiring.links.length;
    const uplinks = nodes.flatMap((node) =>
      node.kind === 'switch' && node.outOfBand && this.management ? [this.management.cableTo(node.name)] : [],
    );
    const ofHosts = new Map(wiring.hosts.map(({ name, quality }) => [name, quality]));
    const adding = lab.add(nodes, [...cables, ...otherCables, ...uplinks], capacities(wiring), (cable) => {
      const link = wiring.linkAt(cable[0]);
      return link ? wiring.impairmentOf(link) : (ofHosts.get(cable[0].node) ?? this.management?.impairmentOf(cable));
    });
    return waiter.order('boot and wire its nodes', adding, BOOT_PATIENCE_MS * nodes.length);
  }

  private setCable(link: WiredLink): Promise<void> {
    const { lab, wiring } = this.run;
    const [one, other] = link.cable;
    return lab.setCable(wiring.silentFrom(link) === other.node ? [other, one] : link.cable, wiring.stateOf(link));
  }

  private async setQuality(link: WiredLink, withBandwidth: boolean): Promise<void> {
    const { lab, wiring } = this.run;
    await lab.setImpairment(link.cable, wiring.impairmentOf(link));
    if (withBandwidth) await lab.setCapacity(link.cable, capacities(wiring)(link.cable[0]));
  }

  /** Each turn keeps its moment, however long the one before took. */
  private async flap(link: WiredLink, periodMs: number, times: number): Promise<void> {
    const { lab, waiter } = this.run;
    const start = lab.now();
    for (let turn = 0; turn < 2 * times; turn++) {
      if (turn > 0) await waiter.pause(start + (turn * periodMs) / 2 - lab.now());
      // Another event may have broken the link meanwhile, so it goes back to what the wiring says.
      await waiter.order('flap a link', turn % 2 === 0 ? lab.setCable(link.cable, 'down') : this.setCable(link));
    }
  }

  /** Each DHCP client starts at a random point of its period, so the order of booting does not decide the result. */
  private switchNode(name: string): LabNode {
    const { wiring, scenario } = this.run;
    const dhcpDelayMs = Math.floor(this.random() * DHCP_PERIOD_MS);
    const crowded = wiring.switches.length > CROWD;
    return {
      kind: 'switch',
      name,
      mac: wiring.macOf(name),
      datapathId: datapathIdOf(scenario, name),
      outOfBand: this.management !== undefined,
      boot: this.controlPlane.bootOf(name),
      dhcpDelayMs,
      crowded,
    };
  }
}
