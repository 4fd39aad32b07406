import { once } from 'node:events';
import { lstatSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError, MachineError } from '../errors.js';
import { quote } from '../scenario/document/key-error.js';

const MAX_NAME_LENGTH = 40;
/** `sun_path` on macOS, where it is shortest. A longer path would be cut without a word. */
const MAX_SOCKET_PATH_BYTES = 103;

/** Holds a socket for each standing lab. Whoever reaches a socket can run commands in the lab, so it is private. */
function registryDirectory(): string {
  const uid = process.getuid?.() ?? 0;
  const usual = uid === 0 && process.platform === 'linux' ? '/run/ibctl' : join(tmpdir(), `ibctl-labs-${uid}`);
  const directory = resolve(process.env.IBCTL_RUNTIME_DIR || usual);
  const unfit = (problem: string) =>
    new MachineError(`${directory}: ${problem}. Set IBCTL_RUNTIME_DIR to a short path that only you can open.`);
  if (Buffer.byteLength(directory) + MAX_NAME_LENGTH + '/.sock'.length > MAX_SOCKET_PATH_BYTES) {
    throw unfit("this path is too long to hold the labs' sockets");
  }
  try {
    mkdirSync(directory, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw unfit(`cannot keep the list of labs here (${(error as Error).message})`);
  }
  const stats = lstatSync(directory);
  if (!stats.isDirectory() || stats.uid !== uid || stats.mode & 0o077) throw unfit('this is not a private folder');
  return directory;
}

function socketOf(name: string): string {
  return join(registryDirectory(), `${name}.sock`);
}

export function checkLabName(text: string): string {
  if (!/^[a-z\d][\w.-]*$/i.test(text) || text.length > MAX_NAME_LENGTH) {
    throw new InputError(
      `${quote(text)} cannot name a lab. Use up to ${MAX_NAME_LENGTH} ASCII letters, digits, "_", "." and "-".`,
    );
  }
  return text.toLowerCase();
}

/** Connects to a lab. If its keeper has died, its socket is removed and there is no connection. */
export async function dial(name: string): Promise<Socket | undefined> {
  const path = socketOf(name);
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return socket;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ECONNREFUSED') rmSync(path, { force: true });
    else if (code !== 'ENOENT' && code !== 'ECONNRESET') throw error;
    return undefined;
  }
}

export interface Survey {
  /** The labs that are up. */
  readonly names: readonly string[];
  /** Those just found to have died without cleaning up. */
  readonly dead: readonly string[];
}

export async function surveyLabs(): Promise<Survey> {
  const entries = readdirSync(registryDirectory(), { withFileTypes: true })
    .filter((entry) => entry.isSocket() && entry.name.endsWith('.sock'))
    .map(({ name }) => name.slice(0, -'.sock'.length))
    .sort();
  const sockets = await Promise.all(entries.map(dial));
  for (const socket of sockets) socket?.destroy();
  const names = entries.filter((_, index) => sockets[index]);
  return { names, dead: entries.filter((name) => !names.includes(name)) };
}

/** Listens under the name asked for, or else under the first free one of `scenario`, `scenario-2` and so on. */
export async function register(asked: string | undefined, scenario: string): Promise<{ name: string; server: Server }> {
  const stem = (
    scenario
      .toLowerCase()
      .match(/[a-z\d][\w.-]*/g)
      ?.join('-') ?? 'lab'
  ).slice(0, MAX_NAME_LENGTH - 4);
  for (let attempt = 1; ; attempt++) {
    const name = asked ?? (attempt === 1 ? stem : `${stem}-${attempt}`);
    (await dial(name))?.destroy();
    const server = createServer().listen(socketOf(name));
    try {
      await once(server, 'listening');
      return { name, server };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
      if (asked) {
        throw new InputError(
          `a lab named ${name} is up already. Choose another --name, or run: ibctl lab down --name ${name}`,
        );
      }
    }
  }
}
