import type { Action, Group, Meter, Rule } from '../../protocols/openflow/rule.js';
import type { Machine } from '../machine/machine.js';

/** The id of the agent's connection among the bridge's controllers. */
export const AGENT_CONTROLLER_ID = 1;

/** Hands the frame to the `onFrame` of the switch's agent. */
export const toAgent: Action = { kind: 'extension', text: `controller(id=${AGENT_CONTROLLER_ID})` };

/** ibctl gives it `Cookie.agent`. */
export type AgentRule = Omit<Rule, 'cookie'>;

export interface AgentTables {
  readonly rules?: readonly AgentRule[];
  readonly groups?: readonly Group[];
  readonly meters?: readonly Meter[];
}

/** The switch's bridge. It carries out what it is told in order. */
export interface Bridge {
  /** The ports that have carrier, from the lowest. */
  ports(): number[];
  /** All the entries that the agent wants now. New ones are written in their order, and then the outdated ones removed. */
  setTables(tables: AgentTables): void;
  /** Removes the entries with `Cookie.learned`. */
  forgetLearned(): void;
  /** Sends a frame out of a port, past the tables. */
  send(port: number, frame: Buffer): void;
  /** Applies actions to a frame, as if it had come in at `inPort`. `output(Port.table)` sends it through the tables. */
  packetOut(inPort: number, actions: readonly Action[], frame: Buffer): void;
  /** Resolves when all that was sent has been carried out, and every frame that came before has been heard. */
  confirmed(): Promise<void>;
  /** Resolves later still, when the flow cache no longer forwards by the entries from before. */
  inForce(): Promise<void>;
}

/** The switch's own IP stack, behind `Port.local`. It carries out what it is told in order, and after the bridge. */
export interface IpStack {
  /** Sends a DHCP Discover at once. `onLease` is called when the switch has the address. Needs `dhcp: 'agent'`. */
  startDhcp(onLease: (ip: string) => void): void;
  /** Gives up the address. */
  stopDhcp(): Promise<void>;
  /**
   * An address such as `10.10.1.7/16` in place of the present one, or none. With a `peer`, which then needs no ARP, the
   * address has no prefix length.
   */
  setAddress(address?: string, peer?: { readonly ip: string; readonly mac: string }): Promise<void>;
  /** The MAC address that it sends from and answers to. The switch's id stays. */
  setMac(mac: string): Promise<void>;
  /** Targets such as `tcp:10.10.0.1:6633`, or none to end all sessions. The tables of a `secure` switch stay. */
  setControllers(...targets: string[]): Promise<void>;
}

/** What an agent may do on its switch. */
export interface Agent<Options = unknown> extends Machine {
  /** The switch's id: its MAC address from the factory. */
  readonly mac: string;
  /** The scheme's. */
  readonly options: Options;
  readonly bridge: Bridge;
  readonly stack: IpStack;
  /** Draws from [0, 1), following the scenario's seed. */
  random(): number;
  /** Writes a line to the switch's log. */
  log(line: string): void;
}

export interface AgentHooks {
  /** A rule has applied `toAgent` to a frame that came in at `port`. */
  onFrame?(frame: Buffer, port: number): void;
  /** A port has gained or lost carrier. A port that is added gains it. */
  onPort?(port: number, up: boolean): void;
}

export interface AgentDefinition<Options = unknown> {
  readonly kind: 'agent';
  start(agent: Agent<Options>): AgentHooks | Promise<AgentHooks>;
}

/** `start` is called each time that a switch boots. Keep the agent's state inside it: a test runs many in one process. */
export function defineAgent<Options = unknown>(start: AgentDefinition<Options>['start']): AgentDefinition<Options> {
  return { kind: 'agent', start };
}

const HOOKS = ['onFrame', 'onPort'];

/** A user's file is not type-checked before it runs, and a misspelt hook would never be called. */
export async function startAgent<Options>(
  definition: AgentDefinition<Options>,
  agent: Agent<Options>,
): Promise<AgentHooks> {
  const hooks = await definition.start(agent);
  if (typeof hooks !== 'object' || hooks === null)
    throw new Error('return an object of hooks from defineAgent, if only {}');
  const stray = Object.keys(hooks).find((key) => /^on[A-Z]/.test(key) && !HOOKS.includes(key));
  if (stray) throw new Error(`there is no hook ${stray}. An agent has ${HOOKS.join(' and ')}`);
  return hooks;
}
