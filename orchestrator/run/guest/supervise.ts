import { join } from 'node:path';
import type { SchemeFile } from '../../../schemes/registry.js';
import { InputError, MachineError } from '../../errors.js';
import { CaptureFiles } from '../../lab/backends/uml/capture-files.js';
import type { Guest } from '../../lab/backends/uml/guest.js';
import { SpinWatch, type Standstill } from '../../lab/backends/uml/spin-watch.js';
import { fullDisk } from '../../results/full-disk.js';
import { Interrupted, RunFailure } from '../../testbed/outcomes.js';
import type { RunOptions } from '../experiment.js';
import type { GuestResult, Message } from './job.js';
import type { Report, Stop } from './orders.js';

const LOOK_MS = 100;
const SPIN_SECONDS = 40;
/** A guest that has not given its result this long after Ctrl-C is ended, and the last one that it kept stands. */
const STOP_PATIENCE_MS = 5000;

export interface Outcome {
  /** The last that the guest gave, if any. */
  readonly result: GuestResult | undefined;
  /** Whether that is the whole run's, with its status. */
  readonly isFinal: boolean;
  readonly error: unknown;
  readonly endedMs?: number;
}

/** Whoever wants a lab to stand, and then gives it orders. */
export interface Visitor {
  readonly stop: Stop;
  /** `listen` looks for the guest's reports at once. */
  begin(guest: Guest, listen: () => void): void;
  take(report: Report): void;
}

export function spinSeconds(): number {
  const text = process.env.IBCTL_SPIN_SECONDS;
  if (text && !(Number(text) >= 1)) throw new InputError(`IBCTL_SPIN_SECONDS is "${text}". Give a number from 1.`);
  return text ? Number(text) : SPIN_SECONDS;
}

function blame(standstill: Standstill, seconds: number, ownScheme: SchemeFile | undefined): Error {
  if (standstill === 'kernel') return new MachineError(`The lab's kernel has hung for ${seconds} s.`);
  const { node, program } = standstill;
  const scheme = ownScheme ? `the scheme ${ownScheme.name} (${ownScheme.path})` : 'the scheme';
  // Node.js 24 has renamed its main thread.
  const runsScheme = ownScheme && ['node', 'MainThread'].includes(program);
  // Outside the nodes there is only the orchestrator, where a scheme's `boot` and `measure` run.
  const culprit =
    node === '(none)'
      ? `In ibctl's own process, ${scheme}`
      : `${node}: the program "${program}"${runsScheme ? `, which runs ${scheme},` : ''}`;
  return new RunFailure(
    `${culprit} has computed for ${seconds} s of real time without waiting for anything, and the lab's clock stands ` +
      'meanwhile. Look for an endless loop in it. If it does need that long, raise IBCTL_SPIN_SECONDS.',
  );
}

function death(guest: Guest): MachineError {
  const summary = guest.ranOutOfMemory
    ? "The lab's kernel ran out of memory, so the run says nothing of the scheme. Look for a program that takes " +
      "memory without end, or use --backend netns, where programs have all of the host's."
    : [
        "The lab's kernel ended before the run did. If the host is short of memory, free some.",
        ...guest.lastWords(),
      ].join('\n  ');
  return new MachineError(summary);
}

/** Follows a guest to its end: passes on its progress, saves its captures, and ends it if it spins or must stop. */
export async function supervise(
  guest: Guest,
  { directory, signal, onProgress }: RunOptions,
  visitor?: Visitor,
  ownScheme?: SchemeFile,
): Promise<Outcome> {
  let result: GuestResult | undefined;
  let final: Pick<Outcome, 'error' | 'endedMs'> | undefined;
  let failure: unknown;
  const end = (error: unknown) => {
    failure ??= fullDisk(error, directory) ?? error;
    guest.kill();
  };
  const guarded = (work: () => void) => {
    try {
      work();
    } catch (error) {
      end(error);
    }
  };
  const captures = guest.frames && new CaptureFiles(join(directory, 'pcap'), () => listen());
  const listen = () => {
    for (const line of guest.newMessages()) {
      const message: Message = JSON.parse(line);
      if ('progress' in message) onProgress?.(message.progress);
      else if ('capture' in message) captures?.add(message.capture, message.interfaceIndexes);
      else if ('report' in message) visitor?.take(message.report);
      else if ('soFar' in message) result = message.soFar;
      else {
        result = message.result;
        final = { error: message.machineError && new MachineError(message.machineError), endedMs: message.endedMs };
      }
    }
  };
  guest.frames?.on('data', (chunk: Buffer) => guarded(() => captures?.take(chunk)));
  visitor?.begin(guest, () => guarded(listen));

  const seconds = spinSeconds();
  const spinWatch = new SpinWatch((1000 * seconds) / LOOK_MS);
  let stopWaitedMs = 0;
  const look = () => {
    listen();
    captures?.flush();
    const standstill = !guest.isPaused && spinWatch.look(guest.status());
    if (standstill) end(blame(standstill, seconds, ownScheme));
    if (!signal?.aborted) return;
    if (stopWaitedMs === 0) guest.askToStop();
    stopWaitedMs += LOOK_MS;
    if (stopWaitedMs > STOP_PATIENCE_MS) end(new Interrupted());
  };
  const timer = setInterval(() => guarded(look), LOOK_MS);
  await guest.ended;
  clearInterval(timer);
  guarded(listen);
  guarded(() => captures?.flush());
  if (final && !(failure instanceof MachineError)) return { result, isFinal: true, ...final };
  return { result, isFinal: false, error: failure ?? death(guest) };
}
