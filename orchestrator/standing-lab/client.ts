import { InputError } from '../errors.js';
import type { EventResult } from '../results/result.js';
import type { FrameTrace } from '../results/trace.js';
import type { TraceQuery } from '../run/inspector.js';
import type { Progress } from '../run/run-scenario.js';
import { findIgnoringCase, listOf, quote, suggest } from '../scenario/document/key-error.js';
import { Channel } from './channel.js';
import { attachCommand, type Streams } from './command-relay.js';
import {
  type CommandInput,
  type Ending,
  failureOf,
  LabFailure,
  type Reply,
  type Request,
  type StandingLab,
  type Step,
} from './messages.js';
import { dial, type Survey, surveyLabs } from './registry.js';

/** A keeper answers `status` at once, whatever else it is doing. */
const ANSWER_SECONDS = 30;
/** How often a command that is waiting checks that the keeper still answers. */
const CHECK_MS = 10_000;

class MuteLab extends LabFailure {
  constructor(name: string) {
    super(
      `the process of the lab ${name} has not answered for ${ANSWER_SECONDS} s. Find it with "pgrep -af keeper-main.js". ` +
        'If it is suspended, resume it with "kill -CONT". Otherwise kill it, and run "ibctl lab down" to remove what it left.',
    );
  }
}

/** Counts the containers removed. They are looked for only when needed, since that loads Docker's client. */
async function removeOrphans(): Promise<number> {
  return (await import('../lab/backends/remove-orphans.js')).removeOrphans();
}

async function tidiedSurvey(): Promise<Survey> {
  const survey = await surveyLabs();
  if (survey.dead.length > 0) await removeOrphans();
  return survey;
}

export async function listLabs(): Promise<StandingLab[]> {
  // A lab that goes down between the survey and its answer is no longer one to list.
  const answers = await Promise.allSettled((await tidiedSurvey()).names.map((name) => new LabClient(name).status()));
  for (const answer of answers)
    if (answer.status === 'rejected' && answer.reason instanceof MuteLab) throw answer.reason;
  return answers.flatMap((answer) => (answer.status === 'fulfilled' ? [answer.value] : []));
}

/** The lab of that name or, without one, the only lab that is up. */
export async function findLab(text: string | undefined): Promise<LabClient> {
  const survey = await tidiedSurvey();
  const lost = lostLab(text, survey);
  if (lost) throw new LabFailure(`the process of the lab ${lost} was killed. What it left has now been removed.`);
  return chooseLab(text, survey);
}

export interface DownOptions {
  /** Does not play the rest of a scenario that was stopped. */
  readonly now?: boolean;
  readonly onProgress?: (progress: Progress) => void;
}

export interface Teardown {
  /** Absent when there was only something dead to clear away. */
  readonly ending?: Ending;
  readonly deadLabs: readonly string[];
  readonly removedContainers: number;
}

/** Takes a lab down, and clears away what dead labs and killed runs have left. */
export async function takeDown(text: string | undefined, manner?: DownOptions): Promise<Teardown> {
  const survey = await surveyLabs();
  const lost = lostLab(text, survey);
  const ending = lost || survey.names.length === 0 ? undefined : await chooseLab(text, survey).down(manner);
  const removedContainers = await removeOrphans();
  if (!ending && !lost && removedContainers === 0) throw noLab();
  return { ending, deadLabs: survey.dead, removedContainers };
}

/** Even with one other lab up, a command without a name was perhaps meant for one that has died. */
function lostLab(text: string | undefined, { dead }: Survey): string | undefined {
  return text === undefined ? dead[0] : findIgnoringCase(text, dead);
}

function noLab(): InputError {
  const hint = process.getuid?.() === 0 ? '' : ' A lab that was started with sudo is seen only with sudo.';
  return new InputError(`no lab is up. "ibctl lab up FILE" starts one.${hint}`);
}

function chooseLab(text: string | undefined, { names }: Survey): LabClient {
  const [only, another] = names;
  if (only === undefined) throw noLab();
  if (text === undefined) {
    if (another) throw new InputError(`several labs are up: ${listOf(names)}. Choose one with --name.`);
    return new LabClient(only);
  }
  const name = findIgnoringCase(text, names);
  if (name === undefined) throw new InputError(`no lab named ${quote(text)} is up. ${suggest(text, names)}`);
  return new LabClient(name);
}

type KeeperChannel = Channel<Reply, Request | CommandInput>;

/** Talks to the keeper of a standing lab. */
export class LabClient {
  constructor(readonly name: string) {}

  async status(): Promise<StandingLab> {
    const channel = await this.open({ type: 'status' });
    // It counts ticks and not time, so a command that was itself suspended does not blame the keeper.
    let seconds = 0;
    const ticks = setInterval(() => ++seconds === ANSWER_SECONDS && channel.close(), 1000);
    try {
      return (await this.replyOn(channel, 'status')).lab;
    } catch (error) {
      throw seconds >= ANSWER_SECONDS ? new MuteLab(this.name) : error;
    } finally {
      clearInterval(ticks);
      channel.close();
    }
  }

  /** Applies an event, written as in a scenario file, and waits until the network has settled. */
  async inject(event: unknown, onProgress: (progress: Progress) => void): Promise<EventResult> {
    await this.status();
    return (await this.ask({ type: 'inject', event }, 'injected', onProgress)).event;
  }

  async step(step: Step, onProgress: (progress: Progress) => void): Promise<StandingLab> {
    await this.status();
    return (await this.ask({ type: 'step', ...step }, 'status', onProgress)).lab;
  }

  async trace(query: TraceQuery): Promise<FrameTrace> {
    await this.status();
    return (await this.ask({ type: 'trace', ...query }, 'traced')).trace;
  }

  async down({ now, onProgress }: DownOptions = {}): Promise<Ending> {
    const { clock } = await this.status();
    // A lab in real time has nothing to play, and so nothing to tell.
    return this.ask({ type: 'down', now }, 'ended', clock ? onProgress : undefined);
  }

  async exec(node: string, command: readonly string[], streams: Streams, signal: AbortSignal): Promise<number> {
    await this.status();
    const channel = await this.open({ type: 'exec', node, command });
    return this.whileAnswering(channel, attachCommand(channel, streams, signal));
  }

  private async open(request: Request): Promise<KeeperChannel> {
    const socket = await dial(this.name);
    if (!socket) throw new LabFailure(`the lab ${this.name} has gone down`);
    const channel = new Channel<Reply, Request | CommandInput>(socket);
    await channel.send(request);
    return channel;
  }

  private async ask<Type extends Reply['type']>(
    request: Request,
    answer: Type,
    onProgress?: (progress: Progress) => void,
  ) {
    const channel = await this.open(request);
    return this.whileAnswering(channel, this.replyOn(channel, answer, onProgress));
  }

  private async replyOn<Type extends Reply['type']>(
    channel: KeeperChannel,
    answer: Type,
    onProgress?: (progress: Progress) => void,
  ) {
    for (let reply = await channel.receive(); reply; reply = await channel.receive()) {
      if (reply.type === answer) return reply as Extract<Reply, { type: Type }>;
      if (reply.type === 'failure') throw failureOf(reply);
      if (reply.type === 'progress') onProgress?.(reply.progress);
    }
    throw new LabFailure(`the lab ${this.name} went down before it answered`);
  }

  /** A request may rightly take hours. So it has no deadline, and is given up only if the keeper stops answering. */
  private async whileAnswering<T>(channel: KeeperChannel, work: Promise<T>): Promise<T> {
    let isChecking = false;
    let checks: NodeJS.Timeout | undefined;
    const mute = new Promise<never>((_, reject) => {
      checks = setInterval(async () => {
        if (isChecking) return;
        isChecking = true;
        // If the lab has gone down instead, `work` reports that.
        await this.status().catch((error) => error instanceof MuteLab && reject(error));
        isChecking = false;
      }, CHECK_MS);
    });
    try {
      return await Promise.race([work, mute]);
    } finally {
      clearInterval(checks);
      channel.close();
    }
  }
}
