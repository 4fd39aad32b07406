import { existsSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import type Docker from 'dockerode';
import { removeContainer } from './container.js';

const Label = { lab: 'ibctl.lab', role: 'ibctl.role', machine: 'ibctl.owner.machine', pid: 'ibctl.owner.pid' } as const;

export type Role = 'patch-panel' | 'cables' | 'switch' | 'controller' | 'host';

type Listed = Pick<Docker.ContainerInfo, 'Labels' | 'State' | 'Created'>;

/** How long another machine may take between creating a patch panel and starting it. */
const STARTING_SECONDS = 120;

/** A process id means the same to all that agree on this. */
function thisMachine(): string {
  const namespace = '/proc/self/ns/pid';
  return `${hostname()} ${existsSync(namespace) ? readlinkSync(namespace) : ''}`.trim();
}

export function labelsFor(lab: string, role: Role): Record<string, string> {
  return { [Label.lab]: lab, [Label.role]: role, [Label.machine]: thisMachine(), [Label.pid]: String(process.pid) };
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function keepsLabAlive({ Labels: labels, State: state, Created: created }: Listed): boolean {
  if (labels[Label.role] !== 'patch-panel') return false;
  if (labels[Label.machine] === thisMachine() && !isRunning(Number(labels[Label.pid]))) return false;
  if (state === 'created') return Date.now() / 1000 - created < STARTING_SECONDS;
  return state === 'running' || state === 'paused';
}

export function orphansAmong<Container extends Listed>(containers: readonly Container[]): Container[] {
  const living = new Set(containers.filter(keepsLabAlive).map(({ Labels }) => Labels[Label.lab]));
  return containers.filter(({ Labels }) => Label.lab in Labels && !living.has(Labels[Label.lab]));
}

/** Running containers remove themselves. This catches those whose owner died between creating and starting them. */
export async function removeOrphanedContainers(docker: Docker): Promise<number> {
  const orphans = orphansAmong(await docker.listContainers({ all: true, filters: { label: [Label.lab] } }));
  await Promise.all(orphans.map(({ Id }) => removeContainer(docker.getContainer(Id))));
  return orphans.length;
}
