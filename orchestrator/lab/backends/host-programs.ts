import { accessSync, constants } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { execa } from 'execa';
import { SYSTEM_PATH } from '../../installation.js';
import type { Prerequisite } from './prerequisite.js';

/** What nodes run, unless they are containers. */
export const NODE_PROGRAMS = {
  'openvswitch-switch': ['ovs-vswitchd', 'ovsdb-server', 'ovsdb-tool', 'ovs-vsctl', 'ovs-ofctl', 'ovs-appctl'],
  'etcd-server': ['etcd'],
  busybox: ['busybox'],
  'dropbear-bin': ['dropbear'],
  iproute2: ['ip', 'tc'],
  ethtool: ['ethtool'],
};

/** A controller works without these, but sends more frames. An exact run may not depend on whether they are there. */
export const GUEST_PROGRAMS = { ...NODE_PROGRAMS, nftables: ['nft'] };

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

export async function systemPackage(name: string, programs: readonly string[]): Promise<Prerequisite> {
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
