import { constants } from 'node:os';
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { KILLED, type RawProcess } from '../backend.js';

/** For the last of a dead lab's processes to be reaped. */
const LAST_EXITS_MS = 2000;

/** Starts a lab's processes on this host, and knows which of them still run. */
export class Launcher {
  private readonly running = new Set<RawProcess>();

  constructor(private readonly env: Readonly<Record<string, string>>) {}

  /** Detached, so that Ctrl-C reaches only the orchestrator, which still has tables to scrape. */
  launch([program = '', ...args]: readonly string[]): RawProcess {
    const { env } = this;
    const child = execa(program, args, {
      detached: true,
      cwd: '/',
      extendEnv: false,
      env,
      buffer: false,
      reject: false,
    });
    let settle: (code: number) => void = () => {};
    const exited = new Promise<number>((resolve) => {
      settle = resolve;
    });
    child.once('exit', (code, signal) => settle(code ?? 128 + (signal ? constants.signals[signal] : 0)));
    void child.then((result) => settle(result.exitCode ?? 127));
    child.stdin.on('error', () => {});
    // execa discards output that nobody reads at once.
    const [stdout, stderr] = [child.stdout.pipe(new PassThrough()), child.stderr.pipe(new PassThrough())];
    const abandon = () => {
      child.kill('SIGKILL');
      child.unref();
      for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
      for (const stream of [stdout, stderr]) stream.end();
      settle(KILLED);
    };
    const process = { stdin: child.stdin, stdout, stderr, exited, abandon };
    this.running.add(process);
    void exited.then(() => this.running.delete(process));
    return process;
  }

  /** A process that the kernel cannot kill would otherwise keep the command from ending. */
  async leaveNoneRunning(): Promise<void> {
    const exits = Promise.all([...this.running].map(({ exited }) => exited));
    await Promise.race([exits, sleep(LAST_EXITS_MS, undefined, { ref: false })]);
    for (const process of this.running) process.abandon();
  }
}
