import { accessSync, constants, existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { execa } from 'execa';
import { DISKS } from '../backend.js';
import { packageRoot, SYSTEM_PATH } from '../installation.js';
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

export function searchPath(): string[] {
  return [...new Set([...(process.env.PATH ?? '').split(delimiter).filter(isAbsolute), ...SYSTEM_PATH])];
}

function findProgram(name: string): string | undefined {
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

function systemPackage(name: string, programs: readonly string[]): Prerequisite {
  const missing = programs.filter((program) => findProgram(program) === undefined);
  return {
    name,
    met: missing.length === 0,
    detail: missing.length === 0 ? programs.join(', ') : `${missing.join(', ')} not found`,
    mend: `sudo apt-get install ${name}`,
  };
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
  return [
    await namespaces(),
    tapDevice(),
    visibleInNodes(),
    ...Object.entries(PROGRAMS_BY_PACKAGE).map(([name, programs]) => systemPackage(name, programs)),
  ];
}
