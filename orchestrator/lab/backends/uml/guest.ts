// The host's side of the uml backend. A lab runs, orchestrator and all, in User-Mode Linux: a kernel that is an ordinary
// program, and whose clock stands while anything in it computes. Nothing reaches the guest while it runs but a request
// to stop, so a seed always gives the same run.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, fstatSync, openSync, readSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { NATIVE_FOLDER, packageRoot } from '../../../installation.js';
import type { ExactRun } from '../../../results/result.js';
import { claimCore } from './cores.js';
import { type GuestWork, makeJobFolder } from './job-folder.js';
import type { Kernel } from './kernel.js';
import { JOB_FILES } from './paths.js';
import { decodeStatus, type GuestStatus, STATUS_BYTES } from './status.js';

export interface GuestSettings extends GuestWork {
  readonly kernel: Kernel;
  readonly memoryMiB: number;
  readonly seed: number;
  readonly systemCallUs: number;
  /** Whether the kernel offers Open vSwitch's datapath. */
  readonly hasDatapath: boolean;
  /** Whether to be given the frames of all cables. */
  readonly captures: boolean;
}

/** Every lab begins on 15 January 2027. */
const START_OF_TIME_NS = '1800000000000000000';
const CONSOLE_BYTES_KEPT = 65_536;
const LINES_SHOWN = 8;
const TRIAL_DEADLINE_MS = 30_000;

function kernelArguments({ memoryMiB, seed, systemCallUs, hasDatapath }: GuestSettings): string[] {
  return [
    `mem=${memoryMiB}M`,
    ...['seccomp=on', 'time-travel=inf-cpu', `time-travel-start=${START_OF_TIME_NS}`],
    ...[
      `lab_seed=${seed}`,
      `lab_call_ns=${Math.round(1000 * systemCallUs)}`,
      `lab_without_datapath=${hasDatapath ? 0 : 1}`,
    ],
    ...['rootfstype=hostfs', 'rootflags=/', 'rw', 'init=/proc/self/cwd/init', 'uml_dir=.', 'umid=kernel'],
    ...['con=null', 'stderr=1', 'console=stderr', 'loglevel=5', 'ifb.numifbs=0'],
  ];
}

/** A running kernel. Whoever starts one must `close` it. */
export class Guest {
  /** Resolves once the kernel and all its programs are gone, with what they took from the host. */
  readonly ended: Promise<Pick<ExactRun, 'cpuMs' | 'memoryMiB'>>;
  /** Records as kernel/patches lays them out, if they were asked for. */
  readonly frames: Readable | undefined;
  private readonly files: Record<'status' | 'messages' | 'output', number>;
  private readonly holder;
  private console = '';
  private messageBytesRead = 0;
  private paused = false;

  private constructor(
    settings: GuestSettings,
    private readonly folder: string,
    core: number,
  ) {
    // They are read through these after the folder has gone, too.
    const open = (name: string) => openSync(join(folder, name), 'r+');
    this.files = { status: open('status'), messages: open(JOB_FILES.messages), output: open('output') };
    const command = [String(core), folder, settings.kernel.file, ...kernelArguments(settings)];
    // Detached, so that Ctrl-C reaches only ibctl. Without captures, the kernel gets a file that it cannot write.
    const unwritable = openSync('/dev/null', 'r');
    this.holder = spawn(join(packageRoot, NATIVE_FOLDER, 'hold-guest'), command, {
      detached: true,
      // It finds the top of its stack by its environment, which therefore must not be empty.
      env: { LANG: 'C' },
      stdio: ['pipe', 'pipe', 'pipe', this.files.status, settings.captures ? 'pipe' : unwritable],
    });
    closeSync(unwritable);
    const { stdin, stdout, stderr, stdio } = this.holder;
    this.frames = (stdio[4] as Readable | null) ?? undefined;
    stdin?.on('error', () => {});
    stderr?.on('data', (chunk) => this.note(String(chunk)));
    this.ended = Promise.all([stdout && text(stdout), once(this.holder, 'close')])
      .catch((error: Error) => [this.note(error.message)])
      .then(([report]) => {
        const [cpuMs = null, kibibytes] = report ? report.split(' ').map(Number) : [];
        return { cpuMs, memoryMiB: kibibytes === undefined ? null : Math.ceil(kibibytes / 1024) };
      });
  }

  static async start(settings: GuestSettings): Promise<Guest> {
    const folder = makeJobFolder(settings);
    const { core, release } = await claimCore();
    const guest = new Guest(settings, folder, core);
    void guest.ended.finally(release);
    return guest;
  }

  status(): GuestStatus {
    return decodeStatus(this.read('status', 0, STATUS_BYTES));
  }

  /** The whole lines that the guest has written since the last call. */
  newMessages(): string[] {
    const bytes = this.read('messages', this.messageBytesRead);
    const length = bytes.lastIndexOf('\n') + 1;
    this.messageBytesRead += length;
    return bytes.toString('utf8', 0, length).split('\n').slice(0, -1);
  }

  get isPaused(): boolean {
    return this.paused;
  }

  /** Takes the kernel off the host's processor until it is given a file. It cannot tell. */
  pause(): void {
    this.paused = true;
    this.holder.stdin?.write('p');
  }

  askToStop(): void {
    this.give(JOB_FILES.stop, '');
  }

  /** Puts a file into the job's folder, whole. */
  give(name: string, content: string): void {
    try {
      writeFileSync(join(this.folder, 'draft'), content);
      renameSync(join(this.folder, 'draft'), join(this.folder, name));
      if (this.paused) this.holder.stdin?.write('c');
      this.paused = false;
    } catch {
      this.kill();
    }
  }

  kill(): void {
    this.holder.stdin?.destroy();
  }

  get ranOutOfMemory(): boolean {
    return /Out of memory|deadlocked on memory/.test(this.console);
  }

  /** Why it may have ended: what its first programs printed, or else what the kernel did. */
  lastWords(): string[] {
    const linesOf = (printed: string) => printed.split(/[\r\n]+/).filter((line) => line.trim() !== '');
    const own = linesOf(this.read('output', 0).toString());
    const kernel = linesOf(this.console);
    const panic = kernel.findIndex((line) => line.includes('Kernel panic'));
    if (own.length > 0) return own.slice(-3 * LINES_SHOWN).map((line) => line.slice(0, 300));
    return (panic < 0 ? kernel : kernel.slice(0, panic + 1)).slice(-LINES_SHOWN);
  }

  async close(): Promise<void> {
    this.kill();
    await this.ended;
    for (const file of Object.values(this.files)) closeSync(file);
  }

  private note(printed: string): undefined {
    this.console = (this.console + printed).slice(-CONSOLE_BYTES_KEPT);
  }

  private read(name: keyof Guest['files'], from: number, to = fstatSync(this.files[name]).size): Buffer {
    const bytes = Buffer.alloc(to - from);
    return bytes.subarray(0, readSync(this.files[name], bytes, 0, bytes.length, from));
  }
}

/** Boots a kernel with nothing to do. Resolves with what went wrong, if anything did. */
export async function tryGuest(kernel: Kernel): Promise<string | undefined> {
  const settings = {
    kernel,
    memoryMiB: 64,
    seed: 0,
    systemCallUs: 1,
    hasDatapath: true,
    captures: false,
    job: Buffer.alloc(0),
  };
  const guest = await Guest.start(settings);
  const deadline = setTimeout(() => guest.kill(), TRIAL_DEADLINE_MS);
  await guest.ended;
  clearTimeout(deadline);
  const words = guest.lastWords();
  await guest.close();
  return words.at(-1)?.endsWith(': booted') ? undefined : words.slice(-2).join('; ') || 'it printed nothing';
}
