import { constants } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { PassThrough } from 'node:stream';
import { execa } from 'execa';
import { monotonicMs } from '../../../protocols/controller-log.js';
import { MachineError } from '../../errors.js';
import {
  type Backend,
  CONTROLLER_NICENESS,
  DISKS,
  type Machine,
  type MachineSpecification,
  type RawProcess,
} from '../backend.js';
import { packageRoot } from '../installation.js';
import { readNeighbourLimit } from '../neighbour-table.js';
import { quote, Shell, type ShellListener, writeFile } from '../shell.js';
import { searchPath } from './prerequisites.js';

const installation = {
  root: packageRoot,
  node: process.execPath,
  path: [join(packageRoot, 'images/ovs/bin'), dirname(process.execPath), ...searchPath()].join(delimiter),
};

const NEW_NAMESPACES = ['unshare', '--mount', '--net', '--uts', '--pid', '--fork', '--kill-child'];
/** Where the kernel schedules by session, a process's own niceness counts only within its session. */
const FAVOUR = `[ ! -e /proc/self/autogroup ] || echo ${CONTROLLER_NICENESS} >/proc/self/autogroup
exec nice -n $((${CONTROLLER_NICENESS} - $(nice))) "$@"`;
const NODE_MOUNTS = `${DISKS}/.fstab`;

/** Detached, so that Ctrl-C reaches only the orchestrator, which still has tables to scrape. */
function launch([program = '', ...args]: readonly string[]): RawProcess {
  const child = execa(program, args, {
    detached: true,
    cwd: '/',
    extendEnv: false,
    env: { PATH: installation.path, HOME: '/run/home' },
    buffer: false,
    reject: false,
  });
  const exited = new Promise<number>((resolve) => {
    child.once('exit', (code, signal) => resolve(code ?? 128 + (signal ? constants.signals[signal] : 0)));
    void child.then((result) => resolve(result.exitCode ?? 127));
  });
  child.stdin.on('error', () => {});
  // execa discards output that nobody reads at once.
  return {
    stdin: child.stdin,
    stdout: child.stdout.pipe(new PassThrough()),
    stderr: child.stderr.pipe(new PassThrough()),
    exited,
  };
}

/** The shell's process id on the host, which the host's `/proc` shows until a node mounts its own. */
async function hostPid(shell: Shell, then: readonly string[] = []): Promise<string> {
  const output = await shell.run(['read -r pid rest </proc/self/stat', 'echo "host process $pid"', ...then]);
  const pid = /^host process (\d+)$/m.exec(output.join('\n'))?.[1];
  if (pid === undefined) throw new Error(`a shell did not tell its process id: ${output.join('\n')}`);
  return pid;
}

const networkOf = (pid: string): string => `/proc/${pid}/ns/net`;

async function createMachine(holder: string, { name, sysctls, listener }: MachineSpecification): Promise<Machine> {
  const insideLab = ['nsenter', '--target', holder, '--mount', '--pid'];
  const shell = new Shell(name, launch([...insideLab, ...NEW_NAMESPACES, 'sh']), listener);
  const pid = await hostPid(shell, [
    `mount --all --no-mtab --fstab ${NODE_MOUNTS}`,
    writeFile('/proc/sys/kernel/hostname', name.slice(0, 63)),
    ...Object.entries(sysctls).map(([key, value]) => {
      const file = `/proc/sys/${key.replaceAll('.', '/')}`;
      return `[ ! -e ${file} ] || echo ${quote(value)} >${file}`;
    }),
  ]);
  return {
    shell,
    reference: networkOf(pid),
    spawn: async (command) =>
      launch(['nsenter', '--target', pid, '--mount', '--net', '--uts', '--pid', 'setsid', ...command]),
    async holdNetwork(heldListener) {
      const process = launch([...insideLab, `--net=${networkOf(pid)}`, 'sh']);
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
export async function createNetnsBackend(listener: ShellListener): Promise<Backend> {
  const patchPanel = new Shell('the lab', launch([...NEW_NAMESPACES, 'sh']), listener);
  const holder = await hostPid(patchPanel, [
    `mount --no-mtab -t tmpfs -o mode=755 ibctl ${DISKS}`,
    // Dropbear looks for root's keys in the home that this file names, and the host's must stay untouched.
    `{ echo root:x:0:0:root:/run/home:/bin/sh; grep -v ^root: /etc/passwd; true; } >${DISKS}/.passwd`,
    `mount --no-mtab --bind ${DISKS}/.passwd /etc/passwd`,
    writeFile(NODE_MOUNTS, 'node /run tmpfs mode=755\nnode /sys sysfs defaults\nnode /proc proc defaults\n'),
  ]).catch(async (error: Error) => {
    await patchPanel.close();
    throw new MachineError(`Cannot set up the lab's namespaces; \`ibctl doctor\` may tell why. ${error.message}`);
  });
  return {
    name: 'netns',
    installation,
    patchPanel,
    versions: {},
    controllerLauncher: ['sh', '-c', FAVOUR, 'controller'],
    neighbourLimit: readNeighbourLimit(),
    now: monotonicMs,
    createMachine: (specification) => createMachine(holder, specification),
    destroy: () => patchPanel.close(),
  };
}
