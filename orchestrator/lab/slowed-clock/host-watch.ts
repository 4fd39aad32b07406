import { randomInt } from 'node:crypto';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { MachineError } from '../../errors.js';
import type { HostFacts, HostSample, HostSpeed } from '../../results/host-report.js';
import { TOLERATED } from './strain.js';

const ANSWER_DEADLINE_MS = 60_000;

interface Watcher {
  readonly stdin: Writable;
  readonly stdout: Readable;
  readonly stderr: Readable;
  abandon(): void;
}

/** The orchestrator's end of watcher.ts. */
export class HostWatch {
  facts!: HostFacts;
  /** In KiB, and far above any host's memory. */
  private readonly tag = 2 ** 40 + randomInt(2 ** 30);
  private readonly taken: HostSample[] = [];
  private readonly waiting: ((answer: unknown) => void)[] = [];
  private hasEnded = false;

  private constructor(private readonly watcher: Watcher) {
    createInterface({ input: watcher.stdout })
      .on('line', (line) => {
        const answer = JSON.parse(line);
        if (answer?.stallMs === undefined) this.waiting.shift()?.(answer);
        else this.taken.push(answer);
      })
      .on('close', () => {
        this.hasEnded = true;
        for (const resolve of this.waiting.splice(0)) resolve(undefined);
      });
  }

  static async of(watcher: Watcher): Promise<HostWatch> {
    const watch = new HostWatch(watcher);
    const complaint = text(watcher.stderr);
    const facts = await watch.ask<HostFacts>('');
    if (!facts) throw new MachineError(`Cannot watch the host's load: ${(await complaint).trim()}`);
    watch.facts = facts;
    return watch;
  }

  /**
   * Marks a shell and all that it starts as this lab's. Linux ignores the limit on resident memory, but children inherit
   * it, and /proc shows it to anyone and across containers.
   */
  get tagCommand(): string {
    return `ulimit -m ${this.tag}`;
  }

  async measureSpeed(): Promise<HostSpeed> {
    const speed = await this.ask<HostSpeed>('speed');
    if (!speed) throw new MachineError("Cannot measure the host's speed.");
    return speed;
  }

  start(slowdown: number, stallLimitMs = TOLERATED.leastMs): void {
    this.watcher.stdin.write(`watch ${this.tag * 1024} ${slowdown} ${stallLimitMs}\n`);
  }

  async samples(): Promise<readonly HostSample[]> {
    await this.ask('sample');
    return this.taken;
  }

  /** Returns all the samples. */
  stop(): readonly HostSample[] {
    this.hasEnded = true;
    this.watcher.stdin.end();
    return this.taken;
  }

  private async ask<Answer>(request: string): Promise<Answer | undefined> {
    if (this.hasEnded) return undefined;
    const deadline = setTimeout(() => this.watcher.abandon(), ANSWER_DEADLINE_MS);
    this.watcher.stdin.write(`${request}\n`);
    const answer = await new Promise((resolve) => this.waiting.push(resolve));
    clearTimeout(deadline);
    return answer as Answer | undefined;
  }
}
