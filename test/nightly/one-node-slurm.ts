// A real Slurm with one node, from Debian's packages. They are unpacked and not installed, and the daemons live in
// namespaces of their own with nothing but a loopback. So the machine gains no package, no service and no open port.
import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { vi } from 'vitest';

const PACKAGES = ['slurmctld', 'slurmd', 'slurm-client', 'slurm-wlm-basic-plugins', 'munge'];

async function unpack(root: string): Promise<void> {
  const { stdout } = await execa('apt-get', ['install', '--simulate', '--no-install-recommends', ...PACKAGES]);
  const lacking = [...stdout.matchAll(/^Inst (\S+)/gm)].map(([, name = '']) => name);
  const wanted = new Set([...PACKAGES, ...lacking]);
  await execa('apt-get', ['download', '-qq', '-o', 'APT::Sandbox::User=root', ...wanted], { cwd: root });
  for (const file of readdirSync(root).filter((name) => name.endsWith('.deb')))
    await execa('dpkg-deb', ['--extract', file, '.'], { cwd: root });
  // Installing would give these their usual names.
  const daemons = join(root, 'usr/sbin');
  for (const name of readdirSync(daemons).filter((name) => name.endsWith('-wlm')))
    symlinkSync(name, join(daemons, name.replace(/-wlm$/, '')));
}

const configuration = (root: string, plugins: string) => `
ClusterName=test
SlurmctldHost=node(127.0.0.1)
SlurmUser=root
PluginDir=${plugins}
AuthInfo=socket=${root}/munge.socket
StateSaveLocation=${root}/state
SlurmdSpoolDir=${root}/spool
SlurmctldPidFile=${root}/slurmctld.pid
SlurmdPidFile=${root}/slurmd.pid
SlurmctldLogFile=${root}/slurmctld.log
SlurmdLogFile=${root}/slurmd.log
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
MessageTimeout=5
MaxArraySize=3
NodeName=node NodeAddr=127.0.0.1 CPUs=2 RealMemory=${Math.floor(totalmem() / 2 ** 20)}
PartitionName=main Nodes=node Default=YES
`;

const START = `
hostname node
ip link set lo up
# The resolver finds no IPv4 address on a machine that has only 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
mount -t tmpfs none "$2"
munged --foreground --force --socket="$1/munge.socket" --key-file="$1/munge.key" --seed-file="$1/munge.seed" --pid-file="$1/munge.pid" &
until [ -S "$1/munge.socket" ]; do sleep 0.1; done
slurmctld -D &
slurmd -D -d "$1/usr/sbin/slurmstepd" &
wait
`;

/** Sets the cluster up in the empty folder `root`. Its node cannot see what is in the folder `unshared`. */
export async function startSlurm(root: string, unshared: string) {
  chmodSync(root, 0o755);
  await unpack(root);
  const libraries = join(root, 'usr/lib/x86_64-linux-gnu');
  const plugins = join(libraries, 'slurm-wlm');
  for (const folder of ['state', 'spool']) mkdirSync(join(root, folder));
  writeFileSync(join(root, 'munge.key'), randomBytes(128), { mode: 0o600 });
  writeFileSync(join(root, 'slurm.conf'), configuration(root, plugins));
  writeFileSync(join(root, 'cgroup.conf'), 'CgroupPlugin=cgroup/v1\n');
  const env = {
    PATH: `${root}/usr/bin:${root}/usr/sbin:${process.env.PATH}`,
    LD_LIBRARY_PATH: `${libraries}:${plugins}`,
    SLURM_CONF: join(root, 'slurm.conf'),
  };
  const namespaces = ['--net', '--uts', '--mount', '--pid', '--fork', '--mount-proc', '--kill-child'];
  const daemons = execa('unshare', [...namespaces, 'sh', '-ec', START, 'sh', root, unshared], {
    env,
    reject: false,
    killSignal: 'SIGKILL',
  });
  /** Runs a command as on the cluster's login node. */
  const login = (command: readonly string[], cwd?: string) =>
    execa('nsenter', [`--net=/proc/${daemons.pid}/ns/net`, ...command], { env, cwd, reject: false });
  /** All that was started ends with the first process of its namespace. */
  const stop = async () => {
    daemons.kill();
    return (await daemons).stderr;
  };
  const isIdle = async () =>
    existsSync(join(root, 'munge.socket')) && (await login(['sinfo', '--noheader', '--format=%T'])).stdout === 'idle';
  await vi.waitUntil(isIdle, { timeout: 30_000, interval: 500 }).catch(async () => {
    throw new Error(`Slurm did not start:\n${await stop()}`);
  });
  return { login, stop };
}
