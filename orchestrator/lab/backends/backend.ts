import { posix } from 'node:path';
import { MachineError } from '../../errors.js';
import { NATIVE_FOLDER } from '../../installation.js';
import type { BackendName, Guest, LabNode } from '../lab.js';
import type { RawProcess, Shell, ShellListener } from '../shell.js';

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

/** The little that differs between namespaces and containers. */
export interface Backend {
  readonly name: BackendName;
  /** Where nodes find ibctl's files, and the PATH that they run with. */
  readonly installation: { readonly root: string; readonly node: string; readonly path: string };
  /** A shell outside all nodes that may create cables between them. The lab lives as long as it does. */
  readonly patchPanel: Shell;
  /** What a result should record of the backend itself. */
  readonly versions: Readonly<Record<string, string>>;
  /** The kernel's limit on ARP entries, where the backend can see it. */
  readonly neighbourLimit?: number;
  /** Goes before the controller's command, where the backend gives it `CONTROLLER_NICENESS` that way. */
  readonly controllerLauncher: readonly string[];
  /** The path in nodes of the clock's library, or what keeps them from having it. */
  readonly clock: { readonly library: string } | { readonly obstacle: string };
  /** The monotonic clock of the host that the nodes run on. */
  now(): number;
  /** Starts a program on that host, outside all nodes and in real time, where it sees every process. */
  spawnOnHost(command: readonly string[]): Promise<RawProcess>;
  /** Whether that host's nodes have this program from images/native. */
  hasNative(program: string): boolean;
  createMachine(specification: MachineSpecification): Promise<Machine>;
  destroy(): Promise<void>;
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

export function programIn({ installation: { node, root } }: Backend, path: string): string[] {
  return [node, posix.join(root, 'dist', path)];
}

export function nativeProgramIn(backend: Backend, name: string): string {
  const { root } = backend.installation;
  if (backend.hasNative(name)) return posix.join(root, NATIVE_FOLDER, name);
  throw new MachineError(
    `This lab needs the program ${NATIVE_FOLDER}/${name}, which has not been compiled. ` +
      `Mend: sudo apt-get install gcc libc6-dev && sudo sh ${root}/scripts/build-native`,
  );
}
