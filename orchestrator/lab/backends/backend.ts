import { posix } from 'node:path';
import { MachineError } from '../../errors.js';
import { NATIVE_FOLDER } from '../../installation.js';
import type { Datapath } from '../../results/result.js';
import type { BackendName, Guest, LabNode } from '../lab.js';
import { quote, type RawProcess, type Shell, type ShellListener, writeFile } from '../shell.js';

export type { RawProcess };

/** The exit code of a process that was killed. */
export const KILLED = 137;

/** A network namespace that cables can end in, and a root shell inside it. */
export interface Network {
  readonly shell: Shell;
  /** Names the namespace after `netns` in an `ip link` command of the patch panel or of a held network. */
  readonly reference: string;
}

/** Somewhere to start programs, and a shell that can signal them. */
export interface Workplace {
  readonly shell: Shell;
  /** The command leads a process group of its own. */
  spawn(command: readonly string[]): Promise<RawProcess>;
}

/** A node with power. It starts with only a loopback and an empty `/run`; its shell is its process 1. */
export interface Machine extends Network, Workplace {
  /** A place in this node's network where the guest's programs and files are, and the path of its folder there. */
  receive(guest: Guest): Promise<Workplace & { readonly folder: string }>;
  /** Keeps the network namespace, and so the cables in it, past `kill` and until the returned shell closes. */
  holdNetwork(listener: ShellListener): Promise<Network>;
  kill(): Promise<void>;
}

export interface MachineSpecification {
  readonly name: string;
  readonly kind: LabNode['kind'];
  readonly sysctls: Readonly<Record<string, string>>;
  /** For all its programs, beside `PATH` and `HOME`. */
  readonly environment: Readonly<Record<string, string>>;
  readonly listener: ShellListener;
}

/** What a lab has when it runs in a kernel of its own, whose netem it can also count on. */
export interface OwnKernel {
  /** Has the frames that these interfaces send written to a file of this name, if the run keeps captures. */
  capture(name: string, interfaceIndexes: readonly number[]): void;
}

/** The little that differs between a kernel of one's own, namespaces and containers. */
export interface Backend {
  readonly name: BackendName;
  readonly datapath: Datapath;
  readonly ownKernel?: OwnKernel;
  /** Where nodes find ibctl's files and its compiled programs, and the PATH that they run with. */
  readonly installation: Readonly<Record<'root' | 'programs' | 'node' | 'path', string>> & {
    readonly nodeFlags?: readonly string[];
  };
  /** A shell outside all nodes that may create cables between them. The lab lives as long as it does. */
  readonly patchPanel: Shell;
  /** What a result should record of the backend itself. */
  readonly versions: Readonly<Record<string, string>>;
  /** The kernel's limit on ARP entries, where the backend can see it. */
  readonly neighbourLimit?: number;
  /** Goes before the controller's command, where the backend gives it `CONTROLLER_NICENESS` that way. */
  readonly controllerLauncher: readonly string[];
  /** Whether that host's nodes have this program from images/native. */
  hasNative(program: string): boolean;
  createMachine(specification: MachineSpecification): Promise<Machine>;
  destroy(): Promise<void>;
}

/** A backend whose nodes run on a host's own kernel, and so in real time unless their clock is slowed. */
export interface RealTimeBackend extends Backend {
  /** The path in nodes of the clock's library, or what keeps them from having it. */
  readonly clock: { readonly library: string } | { readonly obstacle: string };
  /** The monotonic clock of the host that the nodes run on. */
  now(): number;
  /** Starts a program on that host, outside all nodes and in real time, where it sees every process. */
  spawnOnHost(command: readonly string[]): Promise<RawProcess>;
}

/**
 * A real controller has a machine to itself, but the scheduler would give it the share of one switch among hundreds.
 * Each step of niceness is a factor of 1.25, so this weighs as much as 28 switches.
 */
export const CONTROLLER_NICENESS = -15;

/** In every node, a tmpfs that belongs to the lab and so outlives the node. */
export const DISKS = '/dev/shm';
/** In every node, a folder that a power loss empties. The scripts in images/ovs/bin read it. */
export const STATE = '/run/ibctl';

export function programIn({ installation: { node, nodeFlags = [], programs } }: Backend, path: string): string[] {
  return [node, ...nodeFlags, posix.join(programs, path)];
}

export function nativeProgramIn(backend: Backend, name: string): string {
  const { root } = backend.installation;
  if (backend.hasNative(name)) return posix.join(root, NATIVE_FOLDER, name);
  throw new MachineError(
    `This lab needs the program ${NATIVE_FOLDER}/${name}, which has not been compiled. ` +
      `Mend: sudo apt-get install gcc libc6-dev && sudo sh ${root}/scripts/build-native`,
  );
}

/** The commands that give new namespaces their node's name and settings. */
export function nodeSettings({ name, sysctls }: MachineSpecification): string[] {
  return [
    writeFile('/proc/sys/kernel/hostname', name.slice(0, 63)),
    ...Object.entries(sysctls).map(([key, value]) => {
      const file = `/proc/sys/${key.replaceAll('.', '/')}`;
      return `[ ! -e ${file} ] || echo ${quote(value)} >${file}`;
    }),
  ];
}
