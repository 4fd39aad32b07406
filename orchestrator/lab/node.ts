import { createWriteStream, type WriteStream } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { type Backend, type Machine, type Network, STATE } from './backend.js';
import type { CommandResult, LabNode, NodeProcess } from './lab.js';
import { batch, type ShellListener } from './shell.js';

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

const STOP_GRACE_MS = 2000;

export const interfaceName = (port: number): string => `eth${port}`;

/** One node through all its lives: its machine while it has power, its cable ends while it has none, and its log. */
export class Node {
  private machine: Machine | undefined;
  private heldNetwork: Network | undefined;
  private readonly logFile: WriteStream;
  private readonly listener: ShellListener;
  private spawned = 0;

  constructor(
    readonly specification: LabNode,
    private readonly backend: Backend,
    logDirectory: string,
    broken: (reason: string) => void,
  ) {
    const path = join(logDirectory, `${encodeURIComponent(specification.name)}.log`);
    this.logFile = createWriteStream(path, { flags: 'a' }).on('error', (error) => broken(error.message));
    this.listener = {
      log: (line) => this.logFile.writable && this.logFile.write(`${line}\n`),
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
    const machine = await this.backend.createMachine({ name, kind, sysctls: SYSCTLS, listener: this.listener });
    await machine.shell.run(['umask 022', `mkdir -p ${STATE} /run/openvswitch /run/home/.ssh`]);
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
    const machine = this.running();
    // Neither nsenter nor Docker passes signals on, so the process leaves its id for the node's shell.
    const file = `${STATE}/process-${++this.spawned}`;
    const wrapper = `echo $$ >${file}; if [ -e ${file}.stopped ]; then exit 143; fi; exec "$@"`;
    const process = await machine.spawn(['sh', '-c', wrapper, this.name, ...command]);
    const signal = (name: string) =>
      machine.shell
        .run([`: >${file}.stopped`, `{ read -r pid <${file} && kill -s ${name} -- -$pid; } 2>/dev/null`])
        .catch(() => 'it has ended already');
    const stop = async () => {
      const deadline = setTimeout(signal, STOP_GRACE_MS, 'KILL');
      await signal('TERM');
      await process.exited;
      clearTimeout(deadline);
    };
    return { ...process, stop };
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

  /** Starts a program that must run as long as the node does, and waits until it prints a line that matches. */
  async startDaemon(title: string, command: readonly string[], ready: RegExp): Promise<void> {
    const machine = this.running();
    const process = await this.spawn(command);
    this.copyToLog(process.stderr);
    await new Promise<void>((resolve, reject) => {
      this.copyToLog(process.stdout).on('line', (line) => ready.test(line) && resolve());
      void process.exited.then((code) => {
        const reason = `${this.name}: ${title} exited with code ${code}`;
        reject(new Error(`${reason}; see ${this.logFile.path}`));
        if (code !== 0 && this.machine === machine) this.listener.broken(reason);
      });
    });
  }

  closeLog(): Promise<void> {
    return new Promise((resolve) => this.logFile.end(resolve));
  }

  private running(): Machine {
    if (!this.machine) throw new Error(`${this.name} has no power`);
    return this.machine;
  }
}
