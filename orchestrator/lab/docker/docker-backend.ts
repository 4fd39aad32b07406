import { randomBytes } from 'node:crypto';
import type Docker from 'dockerode';
import { MachineError } from '../../errors.js';
import { type Backend, CONTROLLER_NICENESS, type Machine, type MachineSpecification } from '../backend.js';
import { SYSTEM_PATH } from '../installation.js';
import type { LabOptions } from '../lab.js';
import { Shell, type ShellListener } from '../shell.js';
import { ShellContainer } from './container.js';
import type { Engine } from './engine.js';
import { CLOCK_PROGRAM, followClock } from './engine-clock.js';
import { ensureImages, type Images } from './images.js';
import { labelsFor, type Role, removeOrphanedContainers } from './orphans.js';

const installation = {
  root: '/opt/ibctl',
  node: 'node',
  path: ['/opt/ibctl/images/ovs/bin', ...SYSTEM_PATH].join(':'),
};

/** Dropbear and tcpdump set their user and groups, even to root's. */
const NODE_CAPABILITIES = ['NET_ADMIN', 'NET_RAW', 'NET_BIND_SERVICE', 'SETUID', 'SETGID'];
const TAP_DEVICE = { PathOnHost: '/dev/net/tun', PathInContainer: '/dev/net/tun', CgroupPermissions: 'rw' };
/** Naming another container's network by its process id takes the host's PID namespace, and nothing more. */
const CABLING = { PidMode: 'host', CapAdd: ['NET_ADMIN'] };
const CONTROLLER_CPU_SHARES = Math.round(1024 * 1.25 ** -CONTROLLER_NICENESS);
const DISK_BYTES = 4 * 2 ** 30;
/** More at once only queue inside the engine, where they run into its timeouts. */
const CONCURRENT_STARTS = 8;

/** The containers of one lab. */
class Containers {
  private readonly lab = randomBytes(4).toString('hex');
  private readonly starts: Promise<ShellContainer>[] = [];
  private closed = false;

  constructor(
    private readonly docker: Docker,
    private readonly images: Images,
  ) {}

  start(role: Role, name: string, options: Docker.ContainerCreateOptions): Promise<ShellContainer> {
    const serial = this.starts.length;
    const start = Promise.allSettled([this.starts[serial - CONCURRENT_STARTS]]).then(() => {
      if (this.closed) throw new Error('the lab has been destroyed');
      return ShellContainer.start(this.docker, {
        name: `ibctl-${this.lab}-${serial}-${name.replace(/[^\w.-]/g, '_')}`,
        Image: role === 'switch' ? this.images.ovs : this.images.controller,
        Labels: labelsFor(this.lab, role),
        Env: [`PATH=${installation.path}`, 'HOME=/run/home'],
        ...options,
      }).catch((error: Error) => {
        throw new MachineError(`Docker cannot start the container for ${name}: ${error.message}`);
      });
    });
    this.starts.push(start);
    return start;
  }

  async removeAll(): Promise<void> {
    this.closed = true;
    const started = await Promise.allSettled(this.starts);
    await Promise.all(started.map((start) => start.status === 'fulfilled' && start.value.remove()));
  }
}

async function createMachine(containers: Containers, panel: string, node: MachineSpecification): Promise<Machine> {
  const container = await containers.start(node.kind, node.name, {
    Hostname: node.name.slice(0, 63),
    HostConfig: {
      NetworkMode: 'none',
      CapAdd: NODE_CAPABILITIES,
      Devices: node.kind === 'switch' ? [TAP_DEVICE] : [],
      CpuShares: node.kind === 'controller' ? CONTROLLER_CPU_SHARES : undefined,
      Sysctls: node.sysctls,
      Tmpfs: { '/run': 'mode=755' },
      // Shares the patch panel's /dev/shm, where a replica's disk outlives its container.
      IpcMode: node.kind === 'switch' ? 'private' : `container:${panel}`,
    },
  });
  const shell = new Shell(node.name, container.shell, node.listener);
  return {
    shell,
    reference: String(container.pid),
    spawn: (command) => container.spawn(command),
    async holdNetwork(listener) {
      const HostConfig = { ...CABLING, NetworkMode: `container:${container.id}` };
      const holder = await containers.start('cables', `${node.name}-cables`, { HostConfig });
      return { shell: new Shell(`the cables of ${node.name}`, holder.shell, listener), reference: String(holder.pid) };
    },
    async kill() {
      shell.expectEnd();
      await container.remove();
    },
  };
}

/** Takes over the connection to the engine, and closes it with the lab. */
export async function createDockerBackend(
  engine: Engine,
  listener: ShellListener,
  { onProgress, signal }: LabOptions,
): Promise<Backend> {
  let containers: Containers | undefined;
  const release = async () => {
    try {
      await containers?.removeAll();
    } finally {
      await engine.close();
    }
  };
  try {
    await removeOrphanedContainers(engine.docker);
    const lab = new Containers(engine.docker, await ensureImages(engine.docker, { onProgress, signal }));
    containers = lab;
    const panel = await lab.start('patch-panel', 'patch-panel', {
      HostConfig: { ...CABLING, NetworkMode: 'none', IpcMode: 'shareable', ShmSize: DISK_BYTES },
    });
    const clock = await followClock(await panel.spawn(CLOCK_PROGRAM));
    return {
      name: 'docker',
      installation,
      patchPanel: new Shell('the patch panel', panel.shell, listener),
      versions: { docker: engine.version },
      controllerLauncher: [],
      now: clock.now,
      createMachine: (node) => createMachine(lab, panel.id, node),
      destroy() {
        clock.stop();
        return release();
      },
    };
  } catch (error) {
    await release();
    throw error;
  }
}
