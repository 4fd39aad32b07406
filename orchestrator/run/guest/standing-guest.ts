// The host's side of a lab that stands. attendant.ts is the guest's.
import { once } from 'node:events';
import { PassThrough, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../errors.js';
import { KILLED } from '../../lab/backends/backend.js';
import type { Guest } from '../../lab/backends/uml/guest.js';
import { GUEST } from '../../lab/backends/uml/paths.js';
import type { NodeProcess } from '../../lab/lab.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { Ending } from '../ending.js';
import type { RunOptions } from '../experiment.js';
import { type Order, orderFile, type Questions, type Report, type Stop, type View } from './orders.js';
import { runInGuest } from './run-in-guest.js';

/** The guest computes for nothing from when it holds its clock until the host has noticed. */
const LISTEN_MS = 4;

interface Command {
  readonly stdout: PassThrough;
  readonly stderr: PassThrough;
  taken(): void;
  exit(code: number): void;
}

/** One run on uml, which stops where it is told and from then on moves only on orders. */
export class StandingGuest {
  readonly ending: Promise<Ending>;
  /** As it last stood. */
  view: View | undefined;
  private guest: Guest | undefined;
  private listen = () => {};
  private listening: NodeJS.Timeout | undefined;
  private readonly questions = new Map<number, { resolve(answer: unknown): void; reject(error: Error): void }>();
  private readonly commands = new Map<number, Command>();
  /** Those who wait for the guest to have nothing to do, or to have ended. */
  private readonly awaitingHold: (() => void)[] = [];
  private sent = 0;
  private ids = 0;
  private heldAt = 0;
  private hasEnded = false;

  constructor(
    scenario: Scenario,
    private readonly options: RunOptions,
    stop: Stop,
  ) {
    const begin = (guest: Guest, listen: () => void) => Object.assign(this, { guest, listen });
    const take = (report: Report) =>
      report.type === 'held' ? this.held(report.taken, report.view) : this.take(report);
    this.ending = runInGuest(scenario, options, { stop, begin, take }).finally(() => this.close());
  }

  /** Resolves when its clock next stands; with nothing if the run has ended instead. */
  async stood(): Promise<View | undefined> {
    if (!this.hasEnded) await new Promise<void>((resolve) => this.awaitingHold.push(resolve));
    return this.hasEnded ? undefined : this.view;
  }

  get runsCommands(): boolean {
    return this.commands.size > 0;
  }

  send(order: Order): void {
    if (this.hasEnded) return;
    this.guest?.give(orderFile(this.sent++), JSON.stringify(order));
    this.listening ??= setInterval(() => this.listen(), LISTEN_MS);
  }

  /** By the time that this settles, `view` shows what has come of it. */
  async ask<Type extends keyof Questions>(
    type: Type,
    question: Questions[Type]['question'],
    id = ++this.ids,
  ): Promise<Questions[Type]['answer']> {
    const answer = new Promise((resolve, reject) => this.questions.set(id, { resolve, reject }));
    if (this.hasEnded) this.close();
    this.send({ type, id, ...question } as Order);
    return (await answer) as Questions[Type]['answer'];
  }

  async spawn(node: string, command: readonly string[]): Promise<NodeProcess> {
    const id = ++this.ids;
    const outputs = { stdout: new PassThrough(), stderr: new PassThrough() };
    const running: Command = { ...outputs, taken: () => {}, exit: () => {} };
    const exited = new Promise<number>((resolve) => {
      running.exit = (code) => {
        this.commands.delete(id);
        for (const output of Object.values(outputs)) output.end();
        resolve(code);
      };
    });
    this.commands.set(id, running);
    await this.ask('spawn', { node, command }, id).catch((error) => {
      this.commands.delete(id);
      throw error;
    });
    const stdin = new Writable({
      write: (chunk: Buffer, _encoding, done) => {
        running.taken = done;
        this.send({ type: 'stdin', id, data: chunk.toString('base64') });
      },
      final: (done) => done(void this.send({ type: 'stdin-end', id })),
    });
    const stop = async () => {
      this.send({ type: 'stop', id });
      await exited;
    };
    return { stdin, ...outputs, exited, stop };
  }

  /** Ends it without a result. */
  async discard(): Promise<void> {
    this.guest?.kill();
    await this.ending;
  }

  /** Answers and exit codes wait for the hold that follows them, so that `view` is up to date by then. */
  private take(report: Exclude<Report, { type: 'held' }>): void {
    const [question, command] = [this.questions.get(report.id), this.commands.get(report.id)];
    if (report.type === 'stdin-taken') command?.taken();
    else if (report.type === 'exited') this.awaitingHold.push(() => command?.exit(report.exitCode));
    else if ('data' in report) command?.[report.type].write(Buffer.from(report.data, 'base64'));
    else {
      this.questions.delete(report.id);
      this.awaitingHold.push(() => {
        if (report.type === 'answer') question?.resolve(report.answer);
        else question?.reject(new (report.isInput ? InputError : Error)(this.onHost(report.message)));
      });
    }
  }

  private held(taken: number, view: View): void {
    const aheadMs = view.atMs - (this.view?.atMs ?? view.atMs) - (performance.now() - this.heldAt);
    this.view = { ...view, failure: view.failure && this.onHost(view.failure) };
    for (const action of this.awaitingHold.splice(0)) action();
    this.heldAt = performance.now() + Math.max(0, aheadMs);
    if (taken < this.sent) return;
    this.guest?.pause();
    clearInterval(this.listening);
    this.listening = undefined;
    if (this.runsCommands) void this.goOn(taken, aheadMs);
  }

  /** Lets running commands have more lab time, once real time has caught up and their output has been read. */
  private async goOn(taken: number, aheadMs: number): Promise<void> {
    const outputs = [...this.commands.values()].flatMap(({ stdout, stderr }) => [stdout, stderr]);
    const drained = outputs.filter((output) => output.writableNeedDrain).map((output) => once(output, 'drain'));
    await Promise.allSettled([sleep(Math.max(0, aheadMs)), ...drained]);
    if (this.sent === taken) this.send({ type: 'go-on' });
  }

  private onHost(text: string): string {
    return text.replaceAll(GUEST.result, () => this.options.directory);
  }

  private close(): void {
    this.hasEnded = true;
    clearInterval(this.listening);
    for (const action of this.awaitingHold.splice(0)) action();
    for (const { reject } of this.questions.values()) reject(new Error('the lab went down before it answered'));
    for (const command of [...this.commands.values()]) command.exit(KILLED);
  }
}
