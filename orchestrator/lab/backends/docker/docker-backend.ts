import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { MachineError } from '../../../errors.js';
import { NATIVE_FOLDER, SYSTEM_PATH } from '../../../installation.js';
import type { Guest, LabOptions } from '../../lab.js';
import { Shell, type ShellListener } from '../../shell.js';
import { CLOCK_LIBRARY } from '../../slowed-clock/library.js';
import { type Machine, type MachineSpecification, type RealTimeBackend, STATE } from '../backend.js';
import { ShellContainer } from './container.js';
import { controllerShares, USUAL_SHARES } from './cpu-shares.js';
import type { Engine } from './engine.js';
import { CLOCK_PROGRAM, followClock } from './engine-clock.js';
import { GUEST_FOLDER, packFolder } from './guest-folder.js';
import { ensureImages, type Images } from './images.js';
import { labelsFor, type Role, removeOrphanedContainers } from './orphans.js';

const installation = {
  root: '/opt/ibctl',
  programs: '/opt/ibctl/dist',
  node: 'node',
  path: ['/opt/ibctl/images/ovs/bin', `/opt/ibctl/${NATIVE_FOLDER}`, ...SYSTEM_PATH].join(':'),
};

/** Dropbear and tcpdump set their user and groups, even to root's. */
const NODE_CAPABILITIES = ['NET_ADMIN', 'NET_RAW', 'NET_BIND_SERVICE', 'SETUID', 'SETGID'];
const TAP_DEVICE = { PathOnHost: '/dev/net/tun', PathInContainer: '/dev/net/tun', CgroupPermissions: 'rw' };
/** Naming another container's network by its process id takes the host's PID namespace, and nothing more. */
const CABLING = { PidMode: 'host', CapAdd: ['NET_ADMIN'] };
const LIBRARY = `${installation.root}/${NATIVE_FOLDER}/${CLOCK_LIBRARY}`;
/** The engine may be slow to remove a thousand containers, but one that hangs must not hold up the command for good. */
const REMOVAL_DEADLINE_MS = 120_000;
const DISK_BYTES = 4 * 2 ** 30;
/** More at once only queue inside the engine, where they run into its timeouts. */
const CONCURRENT_STARTS = 8;

const variables = (values: Readonly<Record<string, string>>): string[] =>
  Object.entries({ HOME: '/run/home', ...values }).map(([key, value]) => `${key}=${value}`);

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
        Env: variables({ PATH: installation.path }),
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

interface Site {
  readonly containers: Containers;
  readonly panel: ShellContainer;
  readonly controllerShares: number;
}

/** A container of the user's image, in the node's network and on the lab's clock. It keeps the image's own PATH. */
async function startGuest(site: Site, node: MachineSpecification, network: string, image: string) {
  const container = await site.containers.start(node.kind, `${node.name}-guest`, {
    Image: image,
    User: '0',
    Env: variables({ ...node.environment, LD_PRELOAD: `/${CLOCK_LIBRARY}` }),
    HostConfig: {
      NetworkMode: `container:${network}`,
      // Root in an ordinary container may write anywhere in it.
      CapAdd: [...NODE_CAPABILITIES, 'DAC_OVERRIDE'],
      CpuShares: site.controllerShares,
      Tmpfs: { '/run': 'mode=755' },
    },
  });
  await container.unpack(await site.panel.archiveOf(LIBRARY));
  const shell = new Shell(`${node.name} (${image})`, container.shell, node.listener);
  await shell.run([`mkdir -p ${STATE} /run/home /run/openvswitch`]);
  return { container, shell };
}

async function createMachine(site: Site, node: MachineSpecification): Promise<Machine> {
  const { containers, panel } = site;
  const container = await containers.start(node.kind, node.name, {
    Hostname: node.name.slice(0, 63),
    Env: variables({ PATH: installation.path, ...node.environment }),
    HostConfig: {
      NetworkMode: 'none',
      CapAdd: NODE_CAPABILITIES,
      Devices: node.kind === 'switch' ? [TAP_DEVICE] : [],
      CpuShares: node.kind === 'controller' ? site.controllerShares : USUAL_SHARES,
      Sysctls: node.sysctls,
      Tmpfs: { '/run': 'mode=755' },
      // Shares the patch panel's /dev/shm, where a replica's disk outlives its container.
      IpcMode: node.kind === 'switch' ? 'private' : `container:${panel.id}`,
    },
  });
  const shell = new Shell(node.name, container.shell, node.listener);
  const places = [{ container, shell }];
  return {
    shell,
    reference: String(container.pid),
    spawn: (command) => container.spawn(command),
    async receive({ folder, image }: Guest) {
      const isApart = image !== undefined && node.kind === 'controller';
      const place = isApart ? await startGuest(site, node, container.id, image) : { container, shell };
      if (isApart) places.push(place);
      await place.container.unpack(packFolder(folder));
      return { shell: place.shell, spawn: (command) => place.container.spawn(command), folder: GUEST_FOLDER };
    },
    async holdNetwork(listener) {
      const HostConfig = { ...CABLING, NetworkMode: `container:${container.id}` };
      const holder = await containers.start('cables', `${node.name}-cables`, { HostConfig });
      return { shell: new Shell(`the cables of ${node.name}`, holder.shell, listener), reference: String(holder.pid) };
    },
    async kill() {
      for (const place of places) place.shell.expectEnd();
      await Promise.all(places.map((place) => place.container.remove()));
    },
  };
}

/** Takes over the connection to the engine, and closes it with the lab. */
export async function createDockerBackend(
  engine: Engine,
  listener: ShellListener,
  { onProgress, signal }: LabOptions,
): Promise<RealTimeBackend> {
  let containers: Containers | undefined;
  const release = async () => {
    try {
      await Promise.race([containers?.removeAll(), sleep(REMOVAL_DEADLINE_MS, undefined, { ref: false })]);
    } finally {
      await engine.close();
    }
  };
  try {
    await removeOrphanedContainers(engine.docker);
    const lab = new Containers(engine.docker, await ensureImages(engine.docker, { onProgress, signal }));
    containers = lab;
    const panel = await lab.start('patch-panel', 'patch-panel', {
      HostConfig: {
        ...CABLING,
        NetworkMode: 'none',
        IpcMode: 'shareable',
        ShmSize: DISK_BYTES,
        CpuShares: USUAL_SHARES,
      },
    });
    const clock = await followClock(await panel.spawn(CLOCK_PROGRAM));
    const patchPanel = new Shell('the patch panel', panel.shell, listener);
    const [usualWeight] = await patchPanel.run(['cat /sys/fs/cgroup/cpu.weight 2>/dev/null || true']);
    const site = { containers: lab, panel, controllerShares: controllerShares(Number(usualWeight)) };
    return {
      name: 'docker',
      datapath: 'userspace',
      installation,
      patchPanel,
      versions: { docker: engine.version },
      controllerLauncher: [],
      clock: { library: LIBRARY },
      now: clock.now,
      spawnOnHost: (command) => panel.spawn(command),
      hasNative: () => true,
      createMachine: (node) => createMachine(site, node),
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
