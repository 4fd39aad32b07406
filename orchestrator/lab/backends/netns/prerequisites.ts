import { existsSync } from 'node:fs';
import { execa } from 'execa';
import { packageRoot } from '../../../installation.js';
import { DISKS } from '../backend.js';
import { findProgram, NODE_PROGRAMS, systemPackage } from '../host-programs.js';
import type { Prerequisite } from '../prerequisite.js';

const PROGRAMS_BY_PACKAGE = { ...NODE_PROGRAMS, tcpdump: ['tcpdump'], 'util-linux': ['unshare', 'nsenter', 'setsid'] };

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
