import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { OutputTail } from '../../control-planes/output-tail.js';
import type { NodeProcess } from '../../lab/lab.js';
import { elapsed } from '../../results/figures.js';
import type { CommandResult, EventResult } from '../../results/result.js';
import type { Command } from '../../scenario/change.js';
import { RunFailure } from '../../testbed/outcomes.js';
import { PYTHON_SETTINGS, startProblem } from '../../testbed/user-programs.js';
import type { Testbed } from '../testbed.js';
import { figuresIn } from './command-figures.js';

const FOLDER = 'commands';
/** Figures are looked for in this much of the output's end. */
const SEARCHED_CHARACTERS = 2 ** 20;

/** Carries out `run` events. A command that fails ends the run, also from the background. */
export class UserCommands {
  /** For each command that is running, what ends it. */
  private readonly running = new Set<() => Promise<void>>();
  private count = 0;

  constructor(private readonly testbed: Testbed) {}

  async run(command: Command, event: EventResult): Promise<void> {
    const { lab, wiring, waiter, scenario, directory } = this.testbed;
    const { on } = command;
    if (wiring.off.has(on)) throw new RunFailure(`run ${event.target}: ${on} has no power at this point.`);
    const result: CommandResult = { exitCode: null, log: `${FOLDER}/${++this.count}-${on}.log`, durationMs: null };
    event.run = result;
    mkdirSync(join(directory, FOLDER), { recursive: true });
    writeFileSync(join(directory, result.log), '');

    const startedAt = lab.now();
    const words = ['env', ...PYTHON_SETTINGS, ...command.command];
    const process = await waiter.order(`start a command on ${on}`, lab.spawnGuest(on, words));
    process.stdin.end();
    const tail = new OutputTail(process.stdout, process.stderr);
    const output = this.record(process, join(directory, result.log));
    const failure = async (problem: string) =>
      new RunFailure(`run ${event.target}: ${await tail.after(problem, result.log)}`);

    const stop = async () => {
      this.running.delete(stop);
      await process.stop();
      await ended;
    };
    this.running.add(stop);
    let hasEnded = false;
    const ended = process.exited.then(async (code) => {
      const isOwnEnd = this.running.delete(stop) && !wiring.off.has(on);
      if (isOwnEnd) Object.assign(result, { exitCode: code, durationMs: elapsed(startedAt, lab.now()) });
      await tail.lines();
      Object.assign(result, figuresIn(output(), command));
      hasEnded = true;
      waiter.poke();
      if (!isOwnEnd || code === 0) return undefined;
      const where = lab.backend === 'docker' ? "in the scenario's folder, or use --backend uml" : 'on this machine';
      return failure(startProblem(command.command, code, where) ?? `it exited with code ${code}.`);
    });
    if (command.background) return void ended.then((error) => error && waiter.stop(error));

    await waiter.until(() => (hasEnded ? undefined : 'running'), scenario.timeoutMs, String).catch(() => {});
    waiter.throwIfStopped();
    if (hasEnded) return ended.then((error) => error && Promise.reject(error));
    await stop();
    throw await failure(
      `it did not end within ${scenario.timeoutMs / 1000} s. Raise timeout, or add "background: true" for a server.`,
    );
  }

  /** Ends what still runs in the background, which lets it print what it has held back. */
  async stopAll(): Promise<void> {
    await Promise.all([...this.running].map((stop) => stop()));
  }

  /** Copies the output into a file as it comes. Returns what tells its end so far. */
  private record({ stdout, stderr }: NodeProcess, file: string): () => string {
    let text = '';
    const take = (chunk: Buffer) => {
      text += chunk;
      if (text.length > 2 * SEARCHED_CHARACTERS) text = text.slice(-SEARCHED_CHARACTERS);
      try {
        appendFileSync(file, chunk);
      } catch (error) {
        this.testbed.waiter.stop(error as Error);
      }
    };
    for (const stream of [stdout, stderr]) stream.on('data', take);
    return () => text;
  }
}
