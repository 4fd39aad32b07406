import { encode } from '../../protocols/openflow/codec.js';
import { type Action, output, Port, type Tables } from '../../protocols/openflow/rule.js';
import { ruleKey } from '../../protocols/openflow/text.js';
import { DHCP_PERIOD_MS, type SwitchBoot } from '../../protocols/switch-boot.js';
import type { AgentHooks, Bridge, IpStack } from '../agents/definition.js';
import { OwnEntries } from '../agents/own-entries.js';
import type { Cancel, Clock } from '../machine/machine.js';
import { SimulatedMachine } from './simulated-machine.js';

/** So that what the agent has sent just before arrives first, as it does on a real switch. */
const FIRST_DISCOVER_MS = 2;

export interface Surroundings {
  readonly clock: Clock;
  readonly controllerMac: string;
  ports(): number[];
  inject(inPort: number, frame: Buffer, actions?: readonly Action[]): void;
  /** Undefined unless both the Discover and the offer get through. */
  lease(): { ip: string; controllers?: string } | undefined;
}

/** What an agent sees in place of its switch. */
export class SimulatedSwitch {
  readonly machine: SimulatedMachine;
  hooks: AgentHooks = {};
  private planned: Tables = { rules: [], groups: [], meters: [] };
  controllers: readonly string[] = [];
  private readonly entries = new OwnEntries();
  /** Every frame is walked through them. */
  private merged: Tables | undefined;
  private stopAsking: Cancel | undefined;

  constructor(
    readonly name: string,
    readonly id: string,
    readonly boot: SwitchBoot,
    private readonly around: Surroundings,
  ) {
    const send = (frame: Buffer) => {
      around.inject(Port.local, frame);
      // Linux hands a broadcast to its sender too.
      around.clock.after(1, () => this.machine.receive(frame));
    };
    const cable = { send, macOf: () => around.controllerMac };
    this.machine = new SimulatedMachine(around.clock, id, cable);
    if (boot.dhcp !== 'agent') this.stack.startDhcp(() => {});
  }

  readonly bridge: Bridge = {
    ports: () => this.around.ports(),
    setTables: (tables) => {
      // What cannot be sent to a real switch throws here too.
      for (const request of this.entries.become(tables)) encode(request, 0);
      this.changed();
    },
    forgetLearned: () => {},
    send: (port, frame) => this.around.inject(Port.controller, frame, [output(port)]),
    packetOut: (inPort, actions, frame) => this.around.inject(inPort, frame, actions),
    confirmed: async () => {},
    inForce: async () => {},
  };

  readonly stack: IpStack = {
    startDhcp: (onLease) => {
      const ask = () => {
        const lease = this.around.lease();
        if (!lease) {
          this.stopAsking = this.around.clock.after(DHCP_PERIOD_MS, ask);
          return;
        }
        this.machine.ip = lease.ip;
        if (this.boot.dhcp === 'option-43') this.controllers = lease.controllers?.split(',') ?? [];
        onLease(lease.ip);
      };
      this.stopAsking ??= this.around.clock.after(FIRST_DISCOVER_MS, ask);
    },
    stopDhcp: async () => {
      this.stopAsking?.();
      this.stopAsking = undefined;
      this.machine.ip = undefined;
    },
    setAddress: async (address) => {
      this.machine.ip = address?.replace(/\/.*/, '');
    },
    setMac: async (mac) => {
      this.machine.mac = mac;
    },
    setControllers: async (...targets) => {
      this.controllers = targets;
    },
  };

  get asksForAddress(): boolean {
    return this.stopAsking !== undefined;
  }

  tables(): Tables {
    return this.merged ?? this.changed();
  }

  holdPlanned(tables: Tables): void {
    this.planned = tables;
    this.changed();
  }

  private changed(): Tables {
    this.refuseConflicts();
    const [own, { boot, planned }] = [this.entries.tables(), this];
    this.merged = {
      rules: [...boot.rules, ...own.rules, ...planned.rules],
      groups: [...own.groups, ...planned.groups],
      meters: [...boot.meters, ...own.meters, ...planned.meters],
    };
    return this.merged;
  }

  private refuseConflicts(): void {
    const namesIn = ({ rules, groups = [], meters }: Omit<Tables, 'groups'> & Partial<Tables>) => [
      ...rules.map((rule) => `the rule ${ruleKey(rule)}`),
      ...groups.map(({ id }) => `group ${id}`),
      ...meters.map(({ id }) => `meter ${id}`),
    ];
    const own = new Set(namesIn(this.entries.tables()));
    for (const [other, tables] of [['plan', this.planned] as const, ['factory state', this.boot] as const]) {
      const entry = namesIn(tables).find((name) => own.has(name));
      if (entry)
        throw new Error(
          `${this.name}: its agent and the ${other} both write ${entry}. Give one of them another id, priority or match`,
        );
    }
  }
}
