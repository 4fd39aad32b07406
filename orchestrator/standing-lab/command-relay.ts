import type { Readable, Writable } from 'node:stream';
import type { NodeProcess } from '../lab/lab.js';
import type { Channel } from './channel.js';
import { type CommandInput, failureOf, LabFailure, type Reply } from './messages.js';

/** What a shell reports for a command whose reader went away. */
const BROKEN_PIPE = 141;

export interface Streams {
  readonly stdin: Readable;
  readonly stdout: Writable;
  readonly stderr: Writable;
}

/** Resolves with whether the stream took the data. */
function write(stream: Writable, data: string): Promise<boolean> {
  return new Promise((resolve) => stream.write(Buffer.from(data, 'base64'), (error) => resolve(!error)));
}

/** The keeper's side of `lab exec`. The command is stopped if its client goes away. */
export async function serveCommand(command: NodeProcess, channel: Channel<CommandInput, Reply>): Promise<Reply> {
  let finished = false;
  const feed = async (data: string) => {
    if (await write(command.stdin, data)) await channel.send({ type: 'stdin-taken' });
  };
  const relayInput = async () => {
    for (let input = await channel.receive(); input && input.type !== 'stop'; input = await channel.receive()) {
      // Not awaited: a command that never reads its input must not keep us from noticing that the client has gone.
      if (input.type === 'stdin') void feed(input.data);
      else command.stdin.end();
    }
    if (!finished) await command.stop();
  };
  const relayOutput = async (type: 'stdout' | 'stderr') => {
    for await (const chunk of command[type]) await channel.send({ type, data: Buffer.from(chunk).toString('base64') });
  };
  relayInput().catch(() => channel.close());
  await Promise.allSettled([relayOutput('stdout'), relayOutput('stderr')]);
  const exitCode = await command.exited;
  finished = true;
  return { type: 'exited', exitCode };
}

/** The client's side. Resolves with the command's exit code. */
export async function attachCommand(
  channel: Channel<Reply, CommandInput>,
  streams: Streams,
  signal: AbortSignal,
): Promise<number> {
  const stop = () => void channel.send({ type: 'stop' });
  if (signal.aborted) stop();
  signal.addEventListener('abort', stop);
  streams.stdin
    .on('data', (chunk: Buffer) => {
      streams.stdin.pause();
      void channel.send({ type: 'stdin', data: chunk.toString('base64') });
    })
    .on('end', () => channel.send({ type: 'stdin-end' }))
    .on('error', () => channel.send({ type: 'stdin-end' }));
  try {
    for (let reply = await channel.receive(); reply; reply = await channel.receive()) {
      if (reply.type === 'exited') return reply.exitCode;
      if (reply.type === 'failure') throw failureOf(reply);
      if (reply.type === 'stdin-taken') streams.stdin.resume();
      if ('data' in reply && !(await write(streams[reply.type], reply.data))) return BROKEN_PIPE;
    }
    throw new LabFailure('the lab went down while the command ran');
  } finally {
    channel.close();
    streams.stdin.destroy();
  }
}
