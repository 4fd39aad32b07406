import type { Cable, Impairment, SwitchNode } from '../lab/lab.js';
import { switchMac } from '../testbed/addressing.js';

/** No scenario can give a switch this name. */
const NAME = '_management';

/** One plain Ethernet switch without a controller. Every switch and controller has a cable of its own to it. */
export class ManagementNetwork {
  readonly node: SwitchNode = {
    kind: 'switch',
    name: NAME,
    mac: switchMac(0),
    dhcpDelayMs: 0,
    boot: {
      failMode: 'standalone',
      rstp: false,
      inBandRules: false,
      rules: [],
      meters: [],
      ssh: false,
      dhcp: 'none',
      tls: false,
    },
  };
  private ports = 0;

  constructor(private readonly delayMs: number) {}

  cableTo(node: string): Cable {
    return [
      { node, port: 0 },
      { node: NAME, port: ++this.ports },
    ];
  }

  /** Every way crosses two cables, and each has half of the delay. */
  impairmentOf([, far]: Cable): Impairment | undefined {
    return far.node === NAME ? { delayMs: this.delayMs / 2, jitterMs: 0, loss: 0 } : undefined;
  }
}
