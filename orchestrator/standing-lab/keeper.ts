import type { Server, Socket } from 'node:net';
import type { Progress } from '../run/experiment.js';
import { Channel } from './channel.js';
import { serveCommand } from './command-relay.js';
import { ExactLab } from './exact-lab.js';
import type { KeptLab } from './kept-lab.js';
import {
  type CommandInput,
  type Ending,
  failureReply,
  LabFailure,
  type Order,
  type Reply,
  type Request,
  type StandingLab,
} from './messages.js';
import { RealTimeLab } from './real-time-lab.js';

type ProgressListener = (progress: Progress) => void;

const BUSY = { starting: 'still starting', stepping: 'busy with "lab step"', ending: 'going down' } as const;

/** Owns a standing lab, and serves the `lab` commands on its socket. */
export class Keeper {
  private readonly lab: KeptLab;
  private readonly startedAt = new Date().toISOString();
  private readonly conversations = new Set<Promise<void>>();
  private readonly ended: Promise<Ending>;
  private state: StandingLab['state'] = 'starting';
  private onProgress: ProgressListener = () => {};
  private work: Promise<unknown> = Promise.resolve();
  private beginEnding = () => {};

  constructor(
    private readonly name: string,
    server: Server,
    private readonly directory: string,
    private readonly order: Order,
  ) {
    const Lab = order.backend === 'uml' ? ExactLab : RealTimeLab;
    this.lab = new Lab(order, directory, (progress) => this.onProgress(progress));
    this.ended = new Promise<void>((resolve) => {
      this.beginEnding = resolve;
    })
      .then(() => this.work)
      .then(() => this.lab.finish())
      .finally(() => server.close());
    // What goes wrong as the lab ends is told by `gone`.
    this.ended.catch(() => {});
    void this.lab.lost.then(() => this.end());
    server.on('connection', (socket) => void this.converse(socket));
  }

  /** Plays the scenario as far as it was ordered. Resolves with whether the lab stands. */
  start(onProgress: ProgressListener): Promise<boolean> {
    return this.perform('starting', onProgress, () => this.lab.start());
  }

  status(): StandingLab {
    const { name, state, directory, startedAt } = this;
    const stands = state !== 'starting' && state !== 'ending';
    const condition = stands ? this.lab.condition() : { network: null, clock: null, failure: null };
    return { name, state, scenario: this.order.scenario.name, directory, pid: process.pid, startedAt, ...condition };
  }

  /** Interrupts whatever is going on, takes the lab down and writes the result. */
  end(cause?: unknown): void {
    this.lab.interrupt(cause);
    this.state = 'ending';
    this.beginEnding();
  }

  /** Resolves once the lab has ended, for whatever reason, and every client has its answer. */
  async gone(): Promise<Ending> {
    await Promise.allSettled([this.ended]);
    await Promise.all(this.conversations);
    return this.ended;
  }

  private async perform<T>(state: Keeper['state'], onProgress: ProgressListener, action: () => Promise<T>): Promise<T> {
    this.state = state;
    this.onProgress = onProgress;
    const outcome = action();
    this.work = outcome
      .catch(() => {})
      .then(() => {
        if (this.state === state) this.state = 'up';
      });
    await this.work;
    return outcome;
  }

  /** One at a time, or neither event's figures would be its own. */
  private async inTurn<T>(state: Keeper['state'], onProgress: ProgressListener, action: () => Promise<T>): Promise<T> {
    while (this.state === 'injecting' || this.state === 'stepping') {
      onProgress({ step: `Waiting for an earlier ${this.state === 'stepping' ? 'step' : 'event to settle'}` });
      await this.work;
    }
    this.requireStanding();
    return this.perform(state, onProgress, action);
  }

  private async converse(socket: Socket): Promise<void> {
    const channel = new Channel<Request | CommandInput, Reply>(socket);
    const request = (await channel.receive()) as Request | undefined;
    if (request) {
      const conversation = this.answer(request, channel)
        .catch(failureReply)
        .then((reply) => channel.send(reply));
      // A command's client may have stopped reading, and must not keep us from leaving.
      if (request.type !== 'exec') this.conversations.add(conversation);
      await conversation;
      this.conversations.delete(conversation);
    }
    socket.end();
  }

  private async answer(request: Request, channel: Channel<Request | CommandInput, Reply>): Promise<Reply> {
    const { lab } = this;
    const onProgress = (progress: Progress) => void channel.send({ type: 'progress', progress });
    switch (request.type) {
      case 'status':
        return { type: 'status', lab: this.status() };
      case 'down':
        if (request.now || this.state !== 'up') this.end();
        else {
          this.state = 'ending';
          this.onProgress = onProgress;
          this.beginEnding();
        }
        return { type: 'ended', ...(await this.ended) };
      case 'inject':
        return { type: 'injected', event: await this.inTurn('injecting', onProgress, () => lab.inject(request.event)) };
      case 'step':
        await this.inTurn('stepping', onProgress, () => lab.step(request));
        return { type: 'status', lab: this.status() };
      case 'trace':
        this.requireStanding();
        return { type: 'traced', trace: await lab.trace(request) };
      case 'exec':
        this.requireStanding();
        return serveCommand(await lab.spawn(request.node, request.command), channel as Channel<CommandInput, Reply>);
    }
  }

  private requireStanding(): void {
    const { name, state } = this;
    if (state !== 'up' && state !== 'injecting') throw new LabFailure(`the lab ${name} is ${BUSY[state]}`);
  }
}
