import { ipToNumber, numberToIp } from '../../protocols/addresses.js';
import type { SwitchPort } from '../../protocols/control-plane.js';
import type { ControllerEvent } from '../../protocols/controller-log.js';
import type { DhcpMessage } from '../../protocols/dhcp.js';
import { VENDOR_CLASS } from '../../protocols/switch-boot.js';
import { DEFAULT_TIMERS } from '../../protocols/timers.js';
import type { LeaderHooks, Leadership } from '../leadership.js';
import type { Clock } from '../machine/machine.js';
import type { NetworkView } from '../network-view.js';
import type { Scheme, SchemeSettings } from '../scheme.js';
import { SimulatedMachine } from './simulated-machine.js';

const FIRST_ADDRESS = ipToNumber('10.10.1.1');

export interface Surroundings {
  readonly clock: Clock;
  view(): NetworkView;
  replan(): void;
  send(frame: Buffer): void;
  packetOut(from: SwitchPort, frame: Buffer): void;
  workingPorts(switchId: string): number[];
  log(event: ControllerEvent): void;
}

/** One controller that leads for good, and runs the scheme's `lead`. */
export class SimulatedLeader {
  readonly machine: SimulatedMachine;
  stage: string | null = null;
  hooks: LeaderHooks = {};
  /** Both by switch id. */
  private readonly leases = new Map<string, string>();
  private readonly chosenMacs = new Map<string, string>();
  private readonly heardMacs = new Map<string, string>();
  private readonly store = new Map<string, Map<string, unknown>>();

  constructor(
    readonly self: { readonly name: string; readonly ip: string; readonly mac: string },
    private readonly scheme: Scheme,
    private readonly around: Surroundings,
  ) {
    this.machine = new SimulatedMachine(around.clock, self.mac, { send: around.send, macOf: (ip) => this.macOf(ip) });
    this.machine.ip = self.ip;
  }

  /** Where frames for this address go. */
  macOf(ip: string): string | undefined {
    const [id] = [...this.leases].find(([, leased]) => leased === ip) ?? [];
    const pinned = id && (this.chosenMacs.get(id) ?? id);
    return this.scheme.followsArp ? (this.heardMacs.get(ip) ?? pinned) : (pinned ?? this.heardMacs.get(ip));
  }

  hearArp(ip: string, mac: string): void {
    this.heardMacs.set(ip, mac);
  }

  offer(clientMac: string): { ip: string; controllers?: string } {
    const none = '0.0.0.0';
    const request: DhcpMessage = {
      type: 'discover',
      xid: 1,
      broadcast: false,
      clientMac,
      clientIp: none,
      yourIp: none,
    };
    const ip =
      this.leases.get(clientMac) ?? this.hooks.chooseAddress?.(request) ?? numberToIp(FIRST_ADDRESS + this.leases.size);
    this.leases.set(clientMac, ip);
    return { ip, controllers: this.hooks.vendorInfo?.({ ...request, vendorClass: VENDOR_CLASS }) };
  }

  lead(settings: SchemeSettings, random: () => number): void {
    const { scheme, self, around } = this;
    const { clock, openUdp, run } = this.machine;
    const common = { clock, openUdp, run, self, replicas: [self], interface: 'eth0' };
    const companion = scheme.start?.(
      { ...common, broadcastIp: '10.10.255.255', hasMajority: () => true, random },
      settings,
    );
    const replan = () => void clock.after(1, around.replan);
    const leadership: Leadership = {
      ...common,
      signal: new AbortController().signal,
      timers: DEFAULT_TIMERS,
      mac: () => self.mac,
      view: around.view,
      leases: () => [...this.leases].map(([mac, ip]) => ({ mac, ip })),
      reachAt: (id, mac) => void this.chosenMacs.set(id, mac),
      hasSession: (id) => around.view().switches.some((node) => node.id === id),
      isSilent: () => false,
      workingPorts: around.workingPorts,
      recall: <Value>(folder: string) => new Map(this.store.get(folder)) as Map<string, Value>,
      remember: async (folder, key, value) =>
        void this.store.set(folder, new Map(this.store.get(folder)).set(key, value)),
      log: around.log,
      observe: () => {},
      ssh: () => Promise.reject(new Error('a simulation has no SSH')),
      packetOut: (from, frame) => {
        for (const port of [from].flat()) around.packetOut(port, frame);
      },
      probeLinks: () => {},
      seek: () => {},
      setStage: (stage) => {
        this.stage = stage;
        replan();
      },
      installing: () => false,
      forgetLearned: async () => 0,
      replan: () => {
        replan();
        return clock.sleep(1);
      },
    };
    this.hooks = scheme.lead(leadership, settings, companion);
  }
}
