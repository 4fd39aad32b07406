// The guest's side of a lab that stands. Until the lab first stops, nothing here makes a system call.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError } from '../../errors.js';
import { GUEST } from '../../lab/backends/uml/paths.js';
import { alarm, holdUntilExists, suspendPrograms } from '../../lab/backends/uml/standstill.js';
import type { NodeProcess } from '../../lab/lab.js';
import { KeyError } from '../../scenario/document/key-error.js';
import type { Experiment } from '../experiment.js';
import { Inspector } from '../inspector.js';
import { type Order, orderFile, type Question, type Report, type Stop } from './orders.js';

/** How much lab time passes between two looks for an order, and how much a command may print meanwhile. */
const SLICE = { ms: 50, bytes: 1 << 20 };

export class Attendant {
  private readonly inspector: Inspector;
  private readonly commands = new Map<number, NodeProcess>();
  private readonly questions = new Set<Promise<void>>();
  private taken = 0;
  private printedBytes = 0;
  private isOver = false;
  private failure: unknown;
  private endSlice = () => {};
  private resume: (() => void) | undefined;

  constructor(
    private readonly experiment: Experiment,
    private readonly interruption: AbortController,
    private readonly tell: (report: Report) => void,
  ) {
    this.inspector = new Inspector(experiment);
  }

  /** Plays up to the stop, and then obeys the host until it says to finish. Resolves with the first failure, if any. */
  async attend({ keep }: Stop, rung: Promise<void>): Promise<unknown> {
    const { experiment, interruption } = this;
    const played = experiment
      .play()
      .catch((error) => this.fail(error))
      .then(() => {
        this.isOver = true;
        experiment.carryOn();
      });
    await Promise.race([played, rung]);
    if (this.failure !== undefined && !(keep && experiment.canStandAfter(this.failure))) return this.failure;
    const playsOn = await this.obey();
    this.resume?.();
    if (!playsOn) interruption.abort();
    await played;
    interruption.abort();
    await Promise.all(this.questions);
    return this.failure;
  }

  private async obey(): Promise<boolean> {
    for (;;) {
      // The journal is written at the end of a turn.
      await nextTurn();
      // The host keeps a command to real time, or its user could not type fast enough.
      if (this.questions.size === 0 || this.commands.size > 0) this.hold();
      for (; existsSync(this.nextFile()); this.taken++) {
        const order: Order = JSON.parse(readFileSync(this.nextFile(), 'utf8'));
        if (order.type === 'finish') return order.playsOn;
        this.carryOut(order);
      }
      if (this.questions.size + this.commands.size > 0) await this.slice();
    }
  }

  private nextFile(): string {
    return join(GUEST.job, orderFile(this.taken));
  }

  private hold(): void {
    const { experiment, isOver, taken } = this;
    const failure = this.failure === undefined ? null : messageOf(this.failure);
    this.tell({
      type: 'held',
      taken,
      view: { atMs: experiment.elapsedMs() ?? 0, network: experiment.status(), isOver, failure },
    });
    holdUntilExists(this.nextFile());
  }

  private async slice(): Promise<void> {
    this.printedBytes = 0;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.endSlice = resolve;
      timer = setTimeout(resolve, SLICE.ms);
    });
    clearTimeout(timer);
  }

  private carryOut(order: Exclude<Order, { type: 'finish' }>): void {
    const command = 'id' in order ? this.commands.get(order.id) : undefined;
    switch (order.type) {
      case 'go-on':
        return;
      case 'suspend': {
        const resumptions = [this.experiment.suspend(), suspendPrograms()];
        this.resume = () => {
          for (const resume of resumptions.splice(0)) resume();
        };
        return;
      }
      case 'resume':
        return void this.resume?.();
      case 'stdin':
        return void command?.stdin.write(Buffer.from(order.data, 'base64'), (error) => {
          if (!error) this.tell({ type: 'stdin-taken', id: order.id });
        });
      case 'stdin-end':
        return void command?.stdin.end();
      case 'stop':
        return void command?.stop();
    }
    const { id } = order;
    const question = this.answer(order)
      .then(
        (answer) => this.tell({ type: 'answer', id, answer: answer ?? null }),
        (error) => {
          const isInput = error instanceof InputError || error instanceof KeyError;
          this.tell({ type: 'refusal', id, isInput, message: messageOf(error) });
        },
      )
      .finally(() => {
        this.questions.delete(question);
        if (order.type !== 'spawn' || !this.commands.has(id)) this.endSlice();
      });
    this.questions.add(question);
  }

  private async answer(question: Question): Promise<unknown> {
    const { inspector, experiment, interruption } = this;
    switch (question.type) {
      case 'check':
        return void ('node' in question ? inspector.runningNode(question.node) : inspector.readEvent(question.event));
      case 'inject':
        return experiment.apply(inspector.readEvent(question.event)).catch((error) => {
          this.fail(error);
          throw error;
        });
      case 'trace':
        return inspector.trace(question.query);
      case 'pass':
        return new Promise<void>((resolve) => {
          interruption.signal.onabort = () => resolve();
          void alarm(question.ms).then(resolve);
        });
      case 'spawn':
        return void this.relay(question.id, await inspector.spawn(question.node, question.command));
    }
  }

  private async relay(id: number, command: NodeProcess): Promise<void> {
    this.commands.set(id, command);
    const copy = async (type: 'stdout' | 'stderr') => {
      for await (const chunk of command[type]) {
        this.tell({ type, id, data: Buffer.from(chunk).toString('base64') });
        this.printedBytes += chunk.length;
        if (this.printedBytes < SLICE.bytes) continue;
        this.endSlice();
        await nextTurn();
      }
    };
    await Promise.allSettled([copy('stdout'), copy('stderr')]);
    this.tell({ type: 'exited', id, exitCode: await command.exited });
    this.commands.delete(id);
    this.endSlice();
  }

  private fail(error: unknown): void {
    this.failure ??= error;
  }
}

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
