import { type Duplex, PassThrough } from 'node:stream';
import type Docker from 'dockerode';
import { KILLED, type RawProcess } from '../backend.js';

function processOn(docker: Docker, connection: Duplex, exitCode: () => Promise<number>): RawProcess {
  const stdout = new PassThrough();
  const stderr = new PassThrough();
  docker.modem.demuxStream(connection, stdout, stderr);
  const exited = new Promise((resolve) => connection.on('error', () => {}).once('close', resolve)).then(() => {
    stdout.end();
    stderr.end();
    return exitCode().catch(() => KILLED);
  });
  // A reader that is finished with its input destroys it, which must not cut off the output.
  const stdin = new PassThrough();
  stdin.pipe(connection);
  return { stdin, stdout, stderr, exited, abandon: () => void connection.destroy() };
}

/** Dockerode's `attach` sends its options as a body too, which the engine may hand to the container as input. */
function attach(docker: Docker, id: string): Promise<Duplex> {
  const request = {
    path: `/containers/${id}/attach?`,
    method: 'POST',
    options: { stream: true, stdin: true, stdout: true, stderr: true },
    file: Buffer.alloc(0),
    hijack: true,
    isStream: true,
    statusCodes: { 200: true },
  };
  return new Promise((resolve, reject) =>
    docker.modem.dial(request, (error, connection) => (error ? reject(error) : resolve(connection as Duplex))),
  );
}

/** Removes a container by force, and waits for it if the engine is removing it already. */
export async function removeContainer(container: Docker.Container): Promise<void> {
  await container.remove({ force: true, v: true }).catch(async (error: Error & { statusCode?: number }) => {
    if (error.statusCode === 409) await container.wait({ condition: 'removed' }).catch(() => 'it is gone');
    else if (error.statusCode !== 404) throw error;
  });
}

/**
 * A container whose one process is a shell attached to us. When our connection closes, even by `kill -9`, the shell
 * sees the end of its input and exits, and the engine removes the container: each is its own reaper.
 */
export class ShellContainer {
  private readonly connections = new Set<Duplex>();

  private constructor(
    private readonly docker: Docker,
    private readonly container: Docker.Container,
    readonly shell: RawProcess,
    /** As the engine's host numbers it. */
    readonly pid: number,
  ) {}

  static async start(docker: Docker, options: Docker.ContainerCreateOptions): Promise<ShellContainer> {
    const container = await docker.createContainer({
      ...options,
      Entrypoint: ['sh'],
      Cmd: [],
      WorkingDir: '/',
      OpenStdin: true,
      StdinOnce: true,
      HostConfig: {
        AutoRemove: true,
        CapDrop: ['ALL'],
        SecurityOpt: ['no-new-privileges'],
        LogConfig: { Type: 'none', Config: {} },
        ...options.HostConfig,
      },
    });
    try {
      const shell = processOn(docker, await attach(docker, container.id), async () => 0);
      await container.start();
      return new ShellContainer(docker, container, shell, (await container.inspect()).State.Pid);
    } catch (error) {
      await removeContainer(container);
      throw error;
    }
  }

  get id(): string {
    return this.container.id;
  }

  async spawn(command: readonly string[]): Promise<RawProcess> {
    const streams = { AttachStdin: true, AttachStdout: true, AttachStderr: true };
    const exec = await this.container.exec({ Cmd: [...command], ...streams });
    const connection = await exec.start({ hijack: true, stdin: true });
    this.connections.add(connection.once('close', () => this.connections.delete(connection)));
    return processOn(this.docker, connection, async () => (await exec.inspect()).ExitCode ?? KILLED);
  }

  /** Unpacks a tar archive at the container's root. */
  async unpack(archive: NodeJS.ReadableStream | Buffer): Promise<void> {
    await this.container.putArchive(archive, { path: '/' });
  }

  /** A tar archive of one file, under its own name. */
  archiveOf(path: string): Promise<NodeJS.ReadableStream> {
    return this.container.getArchive({ path });
  }

  async remove(): Promise<void> {
    await removeContainer(this.container);
    // The engine never closes the stream of a process whose exit it learns of after the container's removal.
    for (const connection of this.connections) connection.destroy();
  }
}
