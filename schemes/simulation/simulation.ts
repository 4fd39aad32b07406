// Runs a scheme's agents and its `lead` without a lab, to test them. Never a source of measurements.
import type { Tables } from '../../protocols/openflow/rule.js';
import type { Graph, Link } from '../../topologies/graph.js';
import type { AgentDefinition } from '../agents/definition.js';
import type { NetworkView } from '../network-view.js';
import type { WalkedNetwork } from '../packet-walker.js';
import type { Scheme, SchemeOptions } from '../scheme.js';

export interface SimulationSettings {
  /** As a scenario would give them. */
  readonly options?: SchemeOptions;
  /** The controller's switch. By default, the first. */
  readonly controllerAt?: string;
}

/** A network of agents on a clock of its own. Switches go by their names, such as `S1`. */
export interface Simulation {
  readonly links: readonly Link[];
  /** What the agents and the leader have logged, each line with its time and node. */
  readonly log: readonly string[];
  /** Lets time pass. What an agent throws meanwhile is thrown from here. */
  pass(ms: number): Promise<void>;
  /** Of several links between two switches, `links` tells them apart. A silent link keeps its carrier. */
  setLink(link: Link, state: 'up' | 'down' | 'silent'): void;
  /** A sentence for each switch that could hold no OpenFlow session now, which names the first thing that fails. */
  problems(): string[];
  /** Its boot rules, its agent's entries and the planned ones. */
  tablesOf(name: string): Tables;
  view(): NetworkView;
  /** For `walk`. */
  network(): WalkedNetwork;
}

/** Boots every switch, starts its agent, and then the leader. */
export async function simulate<Options extends SchemeOptions, Companion>(
  scheme: Scheme<Options, Companion>,
  agent: AgentDefinition<Options>,
  topology: Graph | string,
  settings: SimulationSettings = {},
): Promise<Simulation> {
  if (agent?.kind !== 'agent')
    throw new Error("give simulate the agent's default export, which comes from defineAgent");
  // Controllers load this file too, and their start is measured.
  const { SimulatedNetwork } = await import('./simulated-network.js');
  const network = new SimulatedNetwork(scheme as unknown as Scheme, topology, settings);
  await network.start(agent as AgentDefinition);
  return network;
}
