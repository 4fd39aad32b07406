import { once } from 'node:events';
import type { Server, Socket } from 'node:net';
import { InputError } from '../errors.js';
import type { EventResult } from '../results/result.js';
import { saveEnding } from '../run/ending.js';
import type { Experiment, LabStatus, Progress } from '../run/experiment.js';
import { realTimeExperiment } from '../run/real-time.js';
import { findIgnoringCase, pickName } from '../scenario/document/key-error.js';
import { readInjectedEvent } from '../scenario/keys/events.js';
import type { ScenarioEvent } from '../scenario/scenario.js';
import { pickSwitch } from '../scenario/switch-names.js';
import { Channel } from './channel.js';
import { serveCommand } from './command-relay.js';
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

/** Owns the experiment of a standing lab, and serves the `lab` commands on its socket. */
export class Keeper {
  private readonly experiment: Experiment;
  private readonly interruption = new AbortController();
  private readonly startedAt = new Date().toISOString();
  /** The scenario's events and then the injected ones, so that the result's scenario replays them all. */
  private readonly events: ScenarioEvent[];
  private readonly conversations = new Set<Promise<void>>();
  private state: StandingLab['state'] = 'starting';
  private onProgress: (progress: Progress) => void = () => {};
  private work: Promise<unknown> = Promise.resolve();
  private firstFailure: unknown;
  private ending: Promise<Ending> | undefined;

  constructor(
    private readonly name: string,
    private readonly server: Server,
    private readonly directory: string,
    { scenario, backend, pcap, timeOrigin }: Order,
  ) {
    this.events = [...scenario.events];
    this.experiment = realTimeExperiment(
      { ...scenario, events: this.events },
      {
        directory,
        backend,
        pcap,
        signal: this.interruption.signal,
        startedAt: timeOrigin - performance.timeOrigin,
        onProgress: (progress) => this.onProgress(progress),
      },
    );
    server.on('connection', (socket) => void this.converse(socket));
  }

  /** Bootstraps and plays the scenario's events. */
  async start(onProgress: (progress: Progress) => void): Promise<void> {
    await this.perform('starting', onProgress, () => this.experiment.play());
    this.experiment.lab.broken.catch((error) => Promise.allSettled([this.end(error)]));
  }

  status(): StandingLab {
    const { name, state, directory, startedAt, experiment } = this;
    const network = state === 'up' || state === 'injecting' ? experiment.status() : null;
    return { name, state, scenario: experiment.scenario.name, directory, pid: process.pid, startedAt, network };
  }

  /** Interrupts whatever is going on, takes the lab down and writes the result. */
  end(cause?: unknown): Promise<Ending> {
    this.ending ??= (async () => {
      this.state = 'ending';
      this.firstFailure ??= cause;
      try {
        this.interruption.abort();
        await this.work;
        const { directory, experiment, firstFailure } = this;
        return { directory, result: saveEnding(directory, await experiment.finish(firstFailure)) };
      } finally {
        this.server.close();
      }
    })();
    return this.ending;
  }

  /** Resolves once the lab has ended, for whatever reason, and every client has its answer. */
  async gone(): Promise<Ending> {
    if (!this.ending) await once(this.interruption.signal, 'abort');
    await Promise.allSettled([this.end()]);
    await Promise.all(this.conversations);
    return this.end();
  }

  /** A failure is kept for the result, and leaves the lab standing to be looked into. */
  private async perform<T>(
    state: 'starting' | 'injecting',
    onProgress: Keeper['onProgress'],
    action: () => Promise<T>,
  ): Promise<T> {
    this.state = state;
    this.onProgress = onProgress;
    const outcome = action();
    this.work = outcome.catch((error) => {
      this.firstFailure ??= error;
    });
    await this.work;
    if (!this.ending) this.state = 'up';
    return outcome;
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
    switch (request.type) {
      case 'status':
        return { type: 'status', lab: this.status() };
      case 'down':
        return { type: 'ended', ...(await this.end()) };
      case 'inject': {
        const event = await this.inject(request.event, (progress) => void channel.send({ type: 'progress', progress }));
        return { type: 'injected', event };
      }
      case 'exec': {
        const node = this.runningNode(request.node);
        return serveCommand(
          await this.experiment.lab.spawn(node, request.command),
          channel as Channel<CommandInput, Reply>,
        );
      }
    }
  }

  private async inject(written: unknown, onProgress: Keeper['onProgress']): Promise<EventResult> {
    // One at a time, or neither event's figures would be its own.
    while (this.state === 'injecting') {
      onProgress({ step: 'Waiting for an earlier event to settle' });
      await this.work;
    }
    this.standing();
    const event = readInjectedEvent(written, this.experiment.validator());
    this.events.push(event);
    return this.perform('injecting', onProgress, () => this.experiment.apply(event));
  }

  private runningNode(text: string): string {
    const { topology, network, controllers, hosts = [] } = this.standing();
    const names = controllers.map(({ name }) => name);
    const ofHosts = hosts.map(({ name }) => name);
    const isHost = /^h\d+$/i.test(text) || (findIgnoringCase(text, ofHosts) && !names.includes(text));
    if (isHost) return pickName(text, ofHosts, 'host', []);
    const isController = /^c\d+$/i.test(text);
    const node = isController ? pickName(text, names, 'controller', []) : pickSwitch(topology, text, []);
    if (network.off.includes(node)) {
      throw new InputError(
        `${node} has no power. Run: ibctl lab inject ${isController ? 'controller' : 'switch'}-up ${node}`,
      );
    }
    return node;
  }

  private standing(): LabStatus {
    const { network } = this.status();
    if (!network)
      throw new LabFailure(`the lab ${this.name} is ${this.state === 'starting' ? 'still starting' : 'going down'}`);
    return network;
  }
}
