import { accessSync, constants, existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { execa } from 'execa';
import { packageRoot, SYSTEM_PATH } from '../../../installation.js';
import { DISKS } from '../backend.js';
import type { Prerequisite } from '../prerequisite.js';

const PROGRAMS_BY_PACKAGE = {
  'openvswitch-switch': ['ovs-vswitchd', 'ovsdb-server', 'ovsdb-tool', 'ovs-vsctl', 'ovs-ofctl'],
  'etcd-server': ['etcd'],
  busybox: ['busybox'],
  'dropbear-bin': ['dropbear'],
  iproute2: ['ip', 'tc'],
  ethtool: ['ethtool'],
  tcpdump: ['tcpdump'],
  'util-linux': ['unshare', 'nsenter', 'setsid'],
};

/** etcd 3.3 has neither --pre-vote nor --logger. Older databases of Open vSwitch may lack columns that we write. */
const LEAST_VERSIONS: Readonly<Record<string, { program: string; least: string; mend: string }>> = {
  'openvswitch-switch': {
    program: 'ovs-vswitchd',
    least: '2.13',
    mend: 'build a newer Open vSwitch into /usr/local (https://www.openvswitch.org/download)',
  },
  'etcd-server': {
    program: 'etcd',
    least: '3.4',
    mend: 'copy a newer etcd from https://github.com/etcd-io/etcd/releases into /usr/local/bin',
  },
};

const ANSWER_TIMEOUT_MS = 20_000;

/** Where scripts/setup puts a program that the system has only in a form that labs cannot use. */
const SET_UP_PROGRAMS = '/usr/local/lib/ibctl/bin';

/** Where nodes look for programs. */
export function searchPath(): string[] {
  const own = (process.env.PATH ?? '').split(delimiter).filter(isAbsolute);
  return [...new Set([SET_UP_PROGRAMS, ...own, ...SYSTEM_PATH])];
}

export function findProgram(name: string): string | undefined {
  return searchPath()
    .map((folder) => join(folder, name))
    .find((file) => {
      try {
        accessSync(file, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

async function systemPackage(name: string, programs: readonly string[]): Promise<Prerequisite> {
  const mend = `sudo apt-get install ${name}`;
  const missing = programs.filter((program) => findProgram(program) === undefined);
  if (missing.length > 0) return { name, met: false, detail: `${missing.join(', ')} not found`, mend };
  const demand = LEAST_VERSIONS[name];
  if (!demand) return { name, met: true, detail: programs.join(', '), mend };

  const file = findProgram(demand.program) ?? demand.program;
  const env = { ETCD_UNSUPPORTED_ARCH: process.arch };
  const answer = await execa(file, ['--version'], { reject: false, extendEnv: false, env, timeout: ANSWER_TIMEOUT_MS });
  const version = /\d+\.\d+(\.\d+)?/.exec(answer.stdout)?.[0];
  if (answer.failed || version === undefined) {
    const why = answer.stderr.split('\n')[0] || answer.shortMessage || 'it printed none';
    return { name, met: false, detail: `${file} does not tell its version (${why})`, mend: `${mend} --reinstall` };
  }
  if (version.localeCompare(demand.least, 'en', { numeric: true }) >= 0)
    return { name, met: true, detail: `${programs.join(', ')} ${version}`, mend };
  const detail = `${file} is version ${version}, and labs need ${demand.least} or later`;
  return { name, met: false, outdated: true, detail, mend: demand.mend };
}

async function namespaces(): Promise<Prerequisite> {
  const name = 'namespaces';
  if (process.getuid?.() !== 0) return { name, met: false, detail: 'not running as root', mend: 'run it with sudo' };
  const trial = await execa(findProgram('unshare') ?? 'unshare', ['--mount', '--net', '--pid', '--fork', '/bin/true'], {
    reject: false,
  });
  return {
    name,
    met: !trial.failed,
    detail: trial.failed
      ? `root may not create namespaces here (${trial.stderr || trial.code})`
      : 'root may create them',
    mend: 'run it on the host, or give this container --cap-add SYS_ADMIN --cap-add NET_ADMIN',
  };
}

function tapDevice(): Prerequisite {
  const met = existsSync('/dev/net/tun');
  return {
    name: 'tap devices',
    met,
    detail: `/dev/net/tun ${met ? 'exists' : 'is missing'}`,
    mend: 'sudo modprobe tun',
  };
}

/** Nodes mount their own file systems over these folders. */
function visibleInNodes(): Prerequisite {
  const hidden = [packageRoot, process.execPath].find(
    (path) => path.startsWith('/run/') || path.startsWith(`${DISKS}/`),
  );
  return {
    name: 'installation',
    met: hidden === undefined,
    detail: hidden === undefined ? packageRoot : `nodes cannot see ${hidden}`,
    mend: `move it out of /run and ${DISKS}`,
  };
}

export async function netnsPrerequisites(): Promise<Prerequisite[]> {
  if (process.platform !== 'linux') {
    return [{ name: 'Linux', met: false, detail: `this is ${process.platform}`, mend: 'run it as root on Linux' }];
  }
  return Promise.all([
    namespaces(),
    tapDevice(),
    visibleInNodes(),
    ...Object.entries(PROGRAMS_BY_PACKAGE).map(([name, programs]) => systemPackage(name, programs)),
  ]);
}
