import { once } from 'node:events';
import { createWriteStream, type WriteStream } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { FROM_ETCD } from '../../../protocols/controller-log.js';
import { type Machine, type Network, STATE } from '../backends/backend.js';
import type { CommandResult, Guest, LabNode, NodeProcess } from '../lab.js';
import type { LabContext } from '../lab-context.js';
import { batch, FOR_METERS, quote, type ShellListener } from '../shell.js';
import { startProcess } from './node-process.js';

/** A new namespace inherits the host's IPv4 settings, so each one that matters is stated. */
const SYSCTLS = {
  'net.ipv4.ip_default_ttl': '255',
  'net.ipv4.ip_forward': '0',
  'net.ipv4.conf.all.rp_filter': '0',
  // A switch's own stack sees every frame on its ports. This makes it drop them there, as they have no address.
  'net.ipv4.conf.default.rp_filter': '1',
  'net.ipv6.conf.all.disable_ipv6': '1',
  'net.ipv6.conf.default.disable_ipv6': '1',
};

/** A build from source has other folders compiled in, which all switches would share. */
const OVS_FOLDERS = { OVS_RUNDIR: '/run/openvswitch', OVS_DBDIR: '/run/openvswitch', OVS_LOGDIR: '/run/openvswitch' };
const LINES_IN_ERROR = 8;
const READY_DEADLINE_MS = 60_000;
/** A program's children may keep its output open after it has gone. */
const LAST_WORDS_MS = 200;

export interface NodeListener {
  printed(line: string): void;
  broken(reason: string): void;
}

export const interfaceName = (port: number): string => `eth${port}`;

/** One node through all its lives: its machine while it has power, its cable ends while it has none, and its log. */
export class Node {
  private machine: Machine | undefined;
  private heldNetwork: Network | undefined;
  private readonly logFile: WriteStream;
  private etcdLogFile: WriteStream | undefined;
  private readonly listener: ShellListener;
  private readonly broken: NodeListener['broken'];
  private guestPlace: ReturnType<Machine['receive']> | undefined;
  readonly environment: Readonly<Record<string, string>>;

  constructor(
    readonly specification: LabNode,
    private readonly context: LabContext,
    logDirectory: string,
    { printed, broken }: NodeListener,
  ) {
    this.broken = broken;
    this.environment = { ...OVS_FOLDERS, ...context.clock.environment(specification.name) };
    const path = join(logDirectory, `${encodeURIComponent(specification.name)}.log`);
    const open = (file: string) =>
      createWriteStream(file, { flags: 'a' }).on('error', (error) => broken(`${file}: ${error.message}`));
    this.logFile = open(path);
    this.listener = {
      log: (line) => {
        printed(line);
        if (!this.logFile.writable || line.startsWith(FOR_METERS)) return;
        if (specification.kind !== 'controller' || !line.startsWith(FROM_ETCD))
          return void this.logFile.write(`${line}\n`);
        this.etcdLogFile ??= open(path.replace(/log$/, 'etcd.log'));
        this.etcdLogFile.write(`${line.slice(FROM_ETCD.length)}\n`);
      },
      broken: (reason) => broken(`${reason}; see ${path}`),
    };
  }

  get name(): string {
    return this.specification.name;
  }

  get powered(): boolean {
    return this.machine !== undefined;
  }

  /** Where its cables end, with or without power. */
  get network(): Network {
    return this.heldNetwork ?? this.running();
  }

  /** Gives it an empty machine, and moves there the cable ends that it had in its last life. */
  async powerOn(ports: readonly number[]): Promise<void> {
    const { name, kind } = this.specification;
    const { backend, clock } = this.context;
    const sysctls = { ...SYSCTLS, ...clock.sysctls };
    const { environment, listener } = this;
    const machine = await backend.createMachine({ name, kind, sysctls, environment, listener });
    this.guestPlace = undefined;
    await machine.shell.run([...clock.shellCommands, 'umask 022', `mkdir -p ${STATE} /run/openvswitch /run/home/.ssh`]);
    const moves = ports.map((port) => `link set dev ${interfaceName(port)} netns ${machine.reference}`);
    await this.heldNetwork?.shell.run(batch('ip', moves));
    await this.heldNetwork?.shell.close();
    this.heldNetwork = undefined;
    this.machine = machine;
  }

  /** The ports go down first: a dying process closes its sockets, which a machine without power does not. */
  async powerOff(ports: readonly number[]): Promise<void> {
    const machine = this.running();
    this.machine = undefined;
    this.heldNetwork = machine;
    machine.shell.expectEnd();
    const downs = ports.map((port) => `link set dev ${interfaceName(port)} down`);
    await machine.shell.run([...batch('ip', downs), 'kill -s KILL -- -1 2>/dev/null; echo power lost']);
    this.heldNetwork = await machine.holdNetwork(this.listener);
    await machine.kill();
  }

  run(commands: readonly string[]): Promise<string[]> {
    return this.running().shell.run(commands);
  }

  async spawn(command: readonly string[]): Promise<NodeProcess> {
    return startProcess(this.running(), this.name, this.context.clock.shellCommands, command);
  }

  async spawnGuest(guest: Guest, command: readonly string[]): Promise<NodeProcess> {
    this.guestPlace ??= this.running().receive(guest);
    const place = await this.guestPlace;
    return startProcess(
      place,
      this.name,
      [...this.context.clock.shellCommands, `cd ${quote(place.folder)} || exit`],
      command,
    );
  }

  async exec(command: readonly string[], input = ''): Promise<CommandResult> {
    const process = await this.spawn(command);
    process.stdin.end(input);
    const [stdout, stderr, exitCode] = await Promise.all([text(process.stdout), text(process.stderr), process.exited]);
    return { exitCode, stdout, stderr };
  }

  copyToLog(input: Readable) {
    return createInterface({ input }).on('line', this.listener.log);
  }

  /** Watches a program that must not fail while the node runs, and waits for its line `ready` if it prints one. */
  async supervise(title: string, process: NodeProcess, { saysReady }: { saysReady: boolean }): Promise<void> {
    const machine = this.running();
    const complaints: string[] = [];
    const drained = once(
      this.copyToLog(process.stderr).on('line', (line) => complaints.push(line) > LINES_IN_ERROR && complaints.shift()),
      'close',
    );
    await new Promise<void>((resolve, reject) => {
      const deadline = setTimeout(
        () => reject(new Error(`${this.name}: ${title} never printed the line "ready"; see ${this.logFile.path}`)),
        this.context.clock.realMs(READY_DEADLINE_MS),
      ).unref();
      const ready = () => resolve(clearTimeout(deadline));
      if (!saysReady) ready();
      this.copyToLog(process.stdout).on('line', (line) => line === 'ready' && ready());
      void process.exited.then(async (code) => {
        const isFault = code !== 0 && this.machine === machine;
        await Promise.race([drained, sleep(LAST_WORDS_MS, undefined, { ref: false })]);
        const reason = [`${this.name}: ${title} exited with code ${code}; see ${this.logFile.path}`, ...complaints];
        reject(new Error(reason.join('\n  ')));
        if (isFault) this.broken(reason.join('\n  '));
      });
    });
  }

  async closeLog(): Promise<void> {
    await Promise.all(
      [this.logFile, this.etcdLogFile].map((file) => file && new Promise((resolve) => file.end(resolve))),
    );
  }

  private running(): Machine {
    if (!this.machine) throw new Error(`${this.name} has no power`);
    return this.machine;
  }
}
