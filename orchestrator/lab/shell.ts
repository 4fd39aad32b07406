import { createInterface } from 'node:readline';
import type { NodeProcess } from './lab.js';

/** Ends only with its node or by a signal from inside it. */
export interface RawProcess extends Omit<NodeProcess, 'stop'> {
  /** Stops waiting for a process that will not die: its streams end, and it counts as killed. */
  abandon(): void;
}

/** Starts a line that a program in the background prints for the lab's observers. */
export const FOR_METERS = '@meter ';

export interface ShellListener {
  /** A line that a command or a daemon printed. */
  log(line: string): void;
  /** The shell ended unasked, or a daemon's watcher printed `@ibctl broken REASON`. */
  broken(reason: string): void;
}

interface PendingScript {
  readonly output: string[];
  readonly deadline: NodeJS.Timeout;
  resolve(output: string[]): void;
  reject(error: Error): void;
}

const NOTICE = /@ibctl (done|broken) (.*)$/;
const LINES_IN_ERROR = 8;
/** In real time. The longest script, a switch's boot, takes seconds even in the largest lab. */
const SCRIPT_DEADLINE_MS = 300_000;
/** The kernel takes some seconds to reap a thousand switches. */
const CLOSE_DEADLINE_MS = 20_000;

export const quote = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;

/** A command that writes a file, and starts no process to do so. */
export function writeFile(path: string, content: string | Buffer): string {
  if (typeof content === 'string') return `printf %s ${quote(content)} >${quote(path)}`;
  const escapes = [...content].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`);
  return `printf '${escapes.join('')}' >${quote(path)}`;
}

/** One `ip` or `tc` process for any number of its commands, and none for none. */
export function batch(program: 'ip' | 'tc', commands: readonly string[]): string[] {
  return commands.length === 0 ? [] : [`${program} -batch - <<'END'\n${commands.join('\n')}\nEND`];
}

/**
 * A long-lived `sh` that runs scripts in order. A script costs a write to a pipe, where entering a namespace or a
 * container afresh costs 10 to 100 ms. The shell exits when the pipe closes, so it never outlives the orchestrator.
 */
export class Shell {
  private readonly pending: PendingScript[] = [];
  private readonly ended: Promise<void>;
  private endExpected = false;
  private hasEnded = false;

  constructor(
    private readonly name: string,
    private readonly process: RawProcess,
    private readonly listener: ShellListener,
  ) {
    const drained = [process.stdout, process.stderr].map((input) => {
      const lines = createInterface({ input }).on('line', (line) => this.onLine(line));
      return new Promise((resolve) => lines.once('close', resolve));
    });
    process.stdin.write('exec 2>&1\n');
    this.ended = Promise.all([process.exited, ...drained]).then(() => this.onEnd());
  }

  /** Runs the commands until one fails. Resolves with the lines that were printed meanwhile. */
  run(commands: readonly string[]): Promise<string[]> {
    if (commands.length === 0) return Promise.resolve([]);
    if (this.hasEnded) return Promise.reject(new Error(`${this.name} is not running`));
    return new Promise((resolve, reject) => {
      const deadline = setTimeout(() => {
        this.listener.broken(`${this.name}: a command did not end in ${SCRIPT_DEADLINE_MS / 1000} s`);
        this.process.abandon();
      }, SCRIPT_DEADLINE_MS).unref();
      this.pending.push({ output: [], deadline, resolve, reject });
      const script = commands.map((command) => `{ ${command}\n}`).join(' && ');
      this.process.stdin.write(`{ ${script}; } </dev/null; echo "@ibctl done $?"\n`);
    });
  }

  /** From now on, nothing that dies here is a fault. */
  expectEnd(): void {
    this.endExpected = true;
  }

  async close(deadlineMs = CLOSE_DEADLINE_MS): Promise<void> {
    this.expectEnd();
    this.process.stdin.end();
    const deadline = setTimeout(() => this.process.abandon(), deadlineMs);
    await this.ended;
    clearTimeout(deadline);
  }

  private onLine(line: string): void {
    const notice = NOTICE.exec(line);
    const text = line.slice(0, notice?.index);
    if (text !== '') {
      this.listener.log(text);
      if (!text.startsWith(FOR_METERS)) this.pending[0]?.output.push(text);
    }
    if (notice?.[1] === 'broken' && !this.endExpected) this.listener.broken(`${this.name}: ${notice[2]}`);
    if (notice?.[1] !== 'done') return;
    const script = this.pending.shift();
    clearTimeout(script?.deadline);
    if (notice[2] === '0') script?.resolve(script.output);
    else script?.reject(this.failure(`a command failed with exit code ${notice[2]}`, script));
  }

  private onEnd(): void {
    this.hasEnded = true;
    for (const script of this.pending.splice(0)) {
      clearTimeout(script.deadline);
      script.reject(this.failure('stopped during a command', script));
    }
    if (!this.endExpected) this.listener.broken(`${this.name} stopped unexpectedly`);
  }

  private failure(summary: string, script: PendingScript): Error {
    return new Error([`${this.name}: ${summary}`, ...script.output.slice(-LINES_IN_ERROR)].join('\n  '));
  }
}
