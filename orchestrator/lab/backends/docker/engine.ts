import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import Docker from 'dockerode';
import { MachineError } from '../../../errors.js';
import { describeUnmet, type Prerequisite } from '../prerequisite.js';
import { openTunnel, type Tunnel } from './ssh-tunnel.js';

export interface Engine {
  readonly docker: Docker;
  readonly version: string;
  close(): Promise<void>;
}

const ANSWER_TIMEOUT_MS = 10_000;

/** As the docker command does: DOCKER_HOST, else the current context. Absent for the default socket. */
function configuredHost(): string | undefined {
  if (process.env.DOCKER_HOST) return process.env.DOCKER_HOST;
  const folder = process.env.DOCKER_CONFIG || join(homedir(), '.docker');
  const read = (...path: string[]) => JSON.parse(readFileSync(join(folder, ...path), 'utf8'));
  let context = process.env.DOCKER_CONTEXT;
  try {
    context ||= read('config.json').currentContext;
  } catch {
    return undefined;
  }
  if (!context || context === 'default') return undefined;
  const id = createHash('sha256').update(context).digest('hex');
  return read('contexts', 'meta', id, 'meta.json').Endpoints.docker.Host;
}

function client(host: string | undefined, tunnel: Tunnel | undefined): Docker {
  const socketPath = tunnel?.socketPath ?? /^(?:unix|npipe):\/\/(.+)/.exec(host ?? '')?.[1];
  if (socketPath !== undefined) return new Docker({ socketPath, host: undefined, protocol: 'http' });
  if (host !== undefined && !process.env.DOCKER_HOST) {
    throw new Error(
      'ibctl cannot use a Docker context that connects over TCP; set DOCKER_HOST, and DOCKER_CERT_PATH for TLS',
    );
  }
  return new Docker();
}

/** Dockerode takes a signal here, which its type declarations leave out. */
function askVersion(docker: Docker): Promise<Docker.DockerVersion> {
  return Reflect.apply(docker.version, docker, [{ abortSignal: AbortSignal.timeout(ANSWER_TIMEOUT_MS) }]);
}

function mendFor(host: string | undefined, error: NodeJS.ErrnoException): string {
  if (error.code === 'EACCES') return 'sudo usermod -aG docker $USER, then log in again';
  if (host?.startsWith('ssh://')) return 'make `ssh` log in there without a prompt, as a user who may use Docker';
  return 'start Docker (sudo apt-get install docker.io), or point DOCKER_HOST at an engine';
}

/** Connects if it can, and says how that went. */
export async function findEngine(): Promise<{ engine?: Engine; prerequisite: Prerequisite }> {
  const name = 'engine';
  let host: string | undefined;
  let tunnel: Tunnel | undefined;
  try {
    host = configuredHost();
    if (host?.startsWith('ssh://')) tunnel = await openTunnel(new URL(host));
    const docker = client(host, tunnel);
    const { Version: version, Os: system } = await askVersion(docker);
    if (system !== 'linux') throw new Error(`it runs ${system} containers, not Linux ones`);
    return {
      engine: { docker, version, close: async () => tunnel?.close() },
      prerequisite: { name, met: true, detail: `Docker ${version} at ${host ?? 'the default socket'}`, mend: '' },
    };
  } catch (thrown) {
    await tunnel?.close();
    const error = thrown as NodeJS.ErrnoException;
    const cause = error.name === 'AbortError' ? `silent for ${ANSWER_TIMEOUT_MS / 1000} s` : error.message;
    const detail = `no engine answers at ${host ?? 'the default socket'} (${cause})`;
    return { prerequisite: { name, met: false, detail, mend: mendFor(host, error) } };
  }
}

export async function connectEngine(): Promise<Engine> {
  const { engine, prerequisite } = await findEngine();
  if (!engine) throw new MachineError(`The docker backend cannot run here:\n${describeUnmet([prerequisite])}`);
  return engine;
}
