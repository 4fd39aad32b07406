import { existsSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { monotonicMs } from '../../../../protocols/controller-log.js';
import { MachineError } from '../../../errors.js';
import { NATIVE_FOLDER, packageRoot } from '../../../installation.js';
import { readNeighbourLimit } from '../../host-limits.js';
import { quote, Shell, type ShellListener, writeFile } from '../../shell.js';
import { CLOCK_LIBRARY, clockPrerequisite, NODES_PROGRAMS } from '../../slowed-clock/library.js';
import {
  CONTROLLER_NICENESS,
  DISKS,
  type Machine,
  type MachineSpecification,
  nodeSettings,
  type RealTimeBackend,
} from '../backend.js';
import { searchPath } from '../host-programs.js';
import { unusablePrograms } from '../native-programs.js';
import { Launcher } from './launcher.js';

const installation = {
  root: packageRoot,
  programs: join(packageRoot, 'dist'),
  node: process.execPath,
  path: [
    join(packageRoot, 'images/ovs/bin'),
    join(packageRoot, NATIVE_FOLDER),
    ...searchPath(),
    dirname(process.execPath),
  ].join(delimiter),
};

const NEW_NAMESPACES = ['unshare', '--mount', '--net', '--uts', '--pid', '--fork', '--kill-child'];
/** Where the kernel schedules by session, a process's own niceness counts only within its session. */
const FAVOUR = `[ ! -e /proc/self/autogroup ] || echo ${CONTROLLER_NICENESS} >/proc/self/autogroup
exec nice -n $((${CONTROLLER_NICENESS} - $(nice))) "$@"`;
const NODE_MOUNTS = `${DISKS}/.fstab`;
const OWN_ETC = `${DISKS}/.etc`;
const EMPTY_FILE = `${DISKS}/.empty`;
/**
 * Dropbear stirs this list into its random numbers at each connection. It holds every timer of the host, and takes
 * seconds to read beside some hundred switches. Docker hides it too.
 */
const HOST_TIMERS = '/proc/timer_list';
/** A link to the library, whose own path may hold spaces, at which the loader would split it. */
const LIBRARY_LINK = `${DISKS}/.${CLOCK_LIBRARY}`;

function nodeMounts(): string {
  const own = ['node /run tmpfs mode=755', 'node /sys sysfs defaults', 'node /proc proc defaults'];
  const hidden = existsSync(HOST_TIMERS) ? [`${EMPTY_FILE} ${HOST_TIMERS} none bind`] : [];
  return `${[...own, ...hidden].join('\n')}\n`;
}

/** The shell's process id on the host, which the host's `/proc` shows until a node mounts its own. */
async function hostPid(shell: Shell, then: readonly string[] = []): Promise<string> {
  const output = await shell.run(['read -r pid rest </proc/self/stat', 'echo "host process $pid"', ...then]);
  const pid = /^host process (\d+)$/m.exec(output.join('\n'))?.[1];
  if (pid === undefined) throw new Error(`a shell did not tell its process id: ${output.join('\n')}`);
  return pid;
}

const networkOf = (pid: string): string => `/proc/${pid}/ns/net`;

async function createMachine(launcher: Launcher, holder: string, node: MachineSpecification): Promise<Machine> {
  const { name, listener } = node;
  const environment = ['env', ...Object.entries(node.environment).map(([key, value]) => `${key}=${value}`)];
  const insideLab = ['nsenter', '--target', holder, '--mount', '--pid'];
  const shell = new Shell(name, launcher.launch([...insideLab, ...NEW_NAMESPACES, ...environment, 'sh']), listener);
  const pid = await hostPid(shell, [`mount --all --no-mtab --fstab ${NODE_MOUNTS}`, ...nodeSettings(node)]);
  const inside = ['nsenter', '--target', pid, '--mount', '--net', '--uts', '--pid', 'setsid', ...environment];
  const spawn = async (command: readonly string[]) => launcher.launch([...inside, ...command]);
  return {
    shell,
    reference: networkOf(pid),
    spawn,
    receive: async ({ folder }) => ({ shell, spawn, folder }),
    async holdNetwork(heldListener) {
      const process = launcher.launch([...insideLab, `--net=${networkOf(pid)}`, 'sh']);
      const held = new Shell(`the cables of ${name}`, process, heldListener);
      return { shell: held, reference: networkOf(await hostPid(held)) };
    },
    kill: () => shell.close(),
  };
}

/**
 * The patch panel's shell holds the lab: it is process 1 of a PID namespace that contains every node. When its input
 * closes, for whatever reason, the kernel kills them all and reaps their namespaces and interfaces.
 */
export async function createNetnsBackend(listener: ShellListener): Promise<RealTimeBackend> {
  const clock = await clockPrerequisite();
  const unusable = clock.met ? [] : await unusablePrograms(NODES_PROGRAMS);
  const launcher = new Launcher({ PATH: installation.path, HOME: '/run/home' });
  const patchPanel = new Shell('the lab', launcher.launch([...NEW_NAMESPACES, 'sh']), listener);
  const holder = await hostPid(patchPanel, [
    `mount --no-mtab -t tmpfs -o mode=755 ibctl ${DISKS}`,
    // A mount on a single file would come off when the host replaces that file, as useradd does.
    `mkdir ${OWN_ETC}`,
    `cp -a /etc/. ${OWN_ETC} 2>/dev/null; rm -f ${OWN_ETC}/passwd`,
    // Dropbear looks for root's keys in the home that this file names, and the host's must stay untouched.
    `{ echo root:x:0:0:root:/run/home:/bin/sh; grep -v ^root: /etc/passwd; true; } >${OWN_ETC}/passwd`,
    `mount --no-mtab --bind ${OWN_ETC} /etc`,
    `ln -s ${quote(join(packageRoot, NATIVE_FOLDER, CLOCK_LIBRARY))} ${LIBRARY_LINK}`,
    `: >${EMPTY_FILE}`,
    writeFile(NODE_MOUNTS, nodeMounts()),
  ]).catch(async (error: Error) => {
    await patchPanel.close();
    throw new MachineError(`Cannot set up the lab's namespaces; \`ibctl doctor\` may tell why. ${error.message}`);
  });
  return {
    name: 'netns',
    datapath: 'userspace',
    installation,
    patchPanel,
    versions: {},
    controllerLauncher: ['sh', '-c', FAVOUR, 'controller'],
    neighbourLimit: readNeighbourLimit(),
    clock: clock.met ? { library: LIBRARY_LINK } : { obstacle: `${clock.detail}. Mend: ${clock.mend}` },
    now: monotonicMs,
    spawnOnHost: async (command) => launcher.launch(command),
    hasNative: (program) => !unusable.includes(program) && existsSync(join(packageRoot, NATIVE_FOLDER, program)),
    createMachine: (specification) => createMachine(launcher, holder, specification),
    async destroy() {
      await patchPanel.close();
      await launcher.leaveNoneRunning();
    },
  };
}
