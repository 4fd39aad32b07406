import type { Readable, Writable } from 'node:stream';
import type { ControllerConfig } from '../../protocols/controller-config.js';
import type { SwitchBoot } from '../../protocols/switch-boot.js';
import type { LinkState } from '../scenario/change.js';
import type { LabClock } from './clock.js';
import type { SlowedClockOptions } from './slowed-clock/options.js';

export type BackendName = 'uml' | 'netns' | 'docker';

export interface SwitchNode {
  readonly kind: 'switch';
  readonly name: string;
  /** The address of `br0`, and the low 48 bits of its datapath id unless that is given. */
  readonly mac: string;
  /** 16 hexadecimal digits. */
  readonly datapathId?: string;
  /** Its IP address is on its port 0, which is no part of the bridge, and not on `br0`. */
  readonly outOfBand?: boolean;
  readonly boot: SwitchBoot;
  /** How long after boot the DHCP client sends its first Discover. */
  readonly dhcpDelayMs: number;
  /** It shares the host with so many switches that throughput matters more than its own latency. */
  readonly crowded?: boolean;
}

/** A controller's machine, or a host that only runs what it is told to. Its one interface is `eth0`. */
export interface EndNode {
  readonly kind: 'controller' | 'host';
  readonly name: string;
  readonly mac: string;
  /** With its prefix length, as in `10.10.0.1/16`. */
  readonly address: string;
  /** In place of the machine's /etc/hosts. */
  readonly hostsFile?: string;
}

export type LabNode = SwitchNode | EndNode;

/** On a switch, port N is the interface `ethN` and OpenFlow port N, from 1. On an end node the port is 0. */
export interface CableEnd {
  readonly node: string;
  readonly port: number;
}

/** What a port can send. */
export interface Capacity {
  readonly bitsPerSecond: number;
  readonly bufferFrames: number;
}

export type CapacityOf = (end: CableEnd) => Capacity | undefined;

export type Cable = readonly [CableEnd, CableEnd];

/** What a link does to the frames of each direction. */
export interface Impairment {
  readonly delayMs: number;
  /** The delay varies evenly, by up to this much either way. */
  readonly jitterMs: number;
  /** From 0 to 1. */
  readonly loss: number;
}

export type ImpairmentOf = (cable: Cable) => Impairment | undefined;

export interface LabObserver {
  /** A switch holds its boot rules, and its ports are still down. They wait for this. */
  booted?(node: string): Promise<void>;
  /** Each line of a node's shell and daemons. Those that start with `@meter ` are kept out of its log file. */
  printed?(node: string, line: string): void;
}

/** Where users' own commands run. */
export interface Guest {
  readonly folder: string;
  /** Under Docker, the image for commands in a controller's node. */
  readonly image?: string;
}

export interface CommandResult {
  readonly exitCode: number;
  readonly stdout: string;
  readonly stderr: string;
}

export interface NodeProcess {
  readonly stdin: Writable;
  readonly stdout: Readable;
  readonly stderr: Readable;
  /** Resolves with the exit code, also when the node loses power. Never rejects. */
  readonly exited: Promise<number>;
  /** Resolves within seconds, even if the process will not die. */
  stop(): Promise<void>;
}

/** Real nodes and cables. It knows nothing of scenarios or measurement. */
export interface Lab {
  readonly backend: BackendName;
  /** Versions of what runs in the nodes, such as `openvswitch` and `etcd`. */
  versions(): Promise<Record<string, string>>;
  readonly clock: LabClock;
  /** Lab time, in milliseconds: what `monotonicMs` gives in any node. */
  now(): number;
  /** The keys that this lab's switches trust; `tls` is present once a switch that boots with TLS was added. */
  controllerKeys(): Promise<Pick<ControllerConfig, 'ssh' | 'tls'>>;
  /** Boots the nodes and plugs the cables, which may end at nodes that run already. Resolves when all are up. */
  add(
    nodes: readonly LabNode[],
    cables: readonly Cable[],
    capacityOf?: CapacityOf,
    impairmentOf?: ImpairmentOf,
  ): Promise<void>;
  /** Starts the controller program, whose standard output is its event log. Its disk outlives `powerOff`. */
  startController(config: ControllerConfig): Promise<NodeProcess>;
  /** Kills all that runs in the node. Its neighbours lose carrier. */
  powerOff(node: string): Promise<void>;
  /** Boots a switch from its factory state, or an end node, and replugs its cables in the states they had. */
  powerOn(node: string): Promise<void>;
  /** `one-way` drops what the cable's first end sends. */
  setCable(cable: Cable, state: LinkState): Promise<void>;
  setImpairment(cable: Cable, impairment: Impairment): Promise<void>;
  /** For both ends. A port that has a queue keeps its length. */
  setCapacity(cable: Cable, capacity: Capacity | undefined): Promise<void>;
  /** Runs commands in the node's standing shell, which costs no process. They must not block. */
  shell(node: string, commands: readonly string[]): Promise<string[]>;
  /** Returns what ends the observing. */
  observe(observer: LabObserver): () => void;
  /** Starts a user's command, as `LabOptions.guest` says. Its output is also copied to the node's log. */
  spawnGuest(node: string, command: readonly string[]): Promise<NodeProcess>;
  hasNative(name: string): boolean;
  /** The path in a node of a program compiled from images/native. Throws a `MachineError` where there is none. */
  nativeProgram(name: string): string;
  exec(node: string, command: readonly string[], input?: string): Promise<CommandResult>;
  spawn(node: string, command: readonly string[]): Promise<NodeProcess>;
  /** The command that runs one of ibctl's own programs in a node, given its path under `dist/`. */
  program(path: string): string[];
  /** The path in a node of one of ibctl's own files. */
  installed(path: string): string;
  /** Rejects when the lab breaks by itself, as when a switch daemon crashes. Never resolves. */
  readonly broken: Promise<never>;
  /** Saves the nodes' logs and captures, and removes everything. Safe to call twice. */
  destroy(): Promise<void>;
}

export interface LabOptions extends SlowedClockOptions {
  /** When absent: netns where it can run, else Docker. */
  readonly backend?: BackendName;
  /** Decides the nodes' clock phases, and the links' jitter and loss. */
  readonly seed?: number;
  readonly guest?: Guest;
  /** Receives `NODE.log` for each node. */
  readonly logDirectory: string;
  /** Receives captures, when given. */
  readonly pcapDirectory?: string;
  /** Reports slow preparations, such as building images. */
  readonly onProgress?: (message: string) => void;
  /** Cuts those preparations short. It has no effect on a lab that exists. */
  readonly signal?: AbortSignal;
}
