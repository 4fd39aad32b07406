// What Linux tells of its cores and processes. CPU times are milliseconds.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import type { CoreUse, HostRoom } from '../../results/host-report.js';
import { findQuota, type Quota } from './quota.js';

const TICK_MS = 10;
const readQuota = findQuota();

function read(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'latin1');
  } catch {
    return '';
  }
}

const numberAfter = (label: string, text: string) =>
  Number(new RegExp(`^${label}\\s+(\\d+)`, 'm').exec(text)?.[1] ?? Number.MAX_SAFE_INTEGER);

export function readRoom(): HostRoom {
  const limit = (name: string) => numberAfter('', ` ${read(`sys/kernel/${name}`)}`);
  const tasks = Number(/\/(\d+)/.exec(read('loadavg'))?.[1] ?? 0);
  return {
    availableMiB: Math.floor(numberAfter('MemAvailable:', read('meminfo')) / 1024),
    freeTasks: Math.min(limit('pid_max'), limit('threads-max')) - tasks,
    openFiles: numberAfter('Max open files', read('self/limits')),
  };
}

export interface CoreTimes {
  readonly cores: number;
  readonly idleMs: number;
  readonly stolenMs: number;
  readonly quota?: Quota;
}

/** Over the cores that we may run on. `os.cpus()` leaves stolen time out. */
export function readCoreTimes(): CoreTimes {
  const ranges = /^Cpus_allowed_list:\s*(\S+)/m.exec(read('self/status'))?.[1]?.split(',');
  const isAllowed = (core: number) =>
    ranges?.some((range) => {
      const [first = 0, last = first] = range.split('-').map(Number);
      return core >= first && core <= last;
    }) ?? true;
  const rows = [...read('stat').matchAll(/^cpu(\d+) (.*)$/gm)]
    .filter(([, core]) => isAllowed(Number(core)))
    .map(([, , times = '']) => times.split(' ').map(Number));
  const column = (index: number) => TICK_MS * rows.reduce((sum, row) => sum + (row[index] ?? 0), 0);
  return { cores: rows.length, idleMs: column(3) + column(4), stolenMs: column(7), quota: readQuota?.() };
}

/** Under a quota, the host's idle cores are there for us only as far as the quota is unused. */
export function useBetween(start: CoreTimes, end: CoreTimes, lengthMs: number): Omit<CoreUse, 'runnable'> {
  const cores = Math.min(end.cores, end.quota?.cores ?? Infinity);
  const used = ((end.quota?.usedMs ?? 0) - (start.quota?.usedMs ?? 0)) / lengthMs;
  return {
    cores,
    idle: Math.max(0, Math.min(cores - used, (end.idleMs - start.idleMs) / lengthMs)),
    stolen: Math.min(1, (end.stolenMs - start.stolenMs) / lengthMs / end.cores) * cores,
  };
}

/** The reader itself left out. */
export const readRunnable = (): number => Math.max(0, Number(/(\d+)\//.exec(read('loadavg'))?.[1] ?? 1) - 1);

interface ProcessTimes {
  readonly parent: string;
  readonly ownMs: number;
  /** With the children that it has waited for. */
  readonly familyMs: number;
}

/** Counted from the third field of proc_pid_stat(5), since the second may hold spaces. */
function statFields(pid: string): string[] {
  const line = read(`${pid}/stat`);
  return line.slice(line.lastIndexOf(')') + 2).split(' ');
}

function timesOf(fields: readonly string[]): ProcessTimes {
  const ms = (first: number) => TICK_MS * (Number(fields[first] ?? 0) + Number(fields[first + 1] ?? 0));
  return { parent: fields[1] ?? '', ownMs: ms(11), familyMs: ms(11) + ms(13) };
}

/** The reader, and the orchestrator that started it with the commands that it has waited for. */
const readHarnessMs = (): number =>
  timesOf(statFields('self')).ownMs + timesOf(statFields(String(process.ppid))).familyMs;

const listProcesses = (): string[] => readdirSync('/proc').filter((name) => /^\d/.test(name));

/** A thread sends no signal when it ends. Its times in /proc are those of its whole process. */
const isThread = (fields: readonly string[]): boolean => fields[35] === '-1';

/** Adds up the CPU time of the processes that carry a tag, which is their limit on resident memory. */
export class TaggedProcesses {
  private known = new Map<string, ProcessTimes>();
  /** New at the last scan, when they may not have had their tags yet. */
  private newcomers: string[] = [];
  private lastPid = Number.NaN;
  private harnessMs = readHarnessMs();

  constructor(private readonly tagBytes: string) {}

  /** Since the last call. */
  usage(): { allMs: number; busiestMs: number; harnessMs: number } {
    const [before, harnessBefore] = [this.known, this.harnessMs];
    this.known = this.scan();
    this.harnessMs = readHarnessMs();
    let harnessMs = this.harnessMs - harnessBefore;
    let [allMs, busiestMs] = [0, 0];
    for (const [pid, { ownMs, familyMs }] of this.known) {
      allMs += familyMs - (before.get(pid)?.familyMs ?? 0);
      busiestMs = Math.max(busiestMs, ownMs - (before.get(pid)?.ownMs ?? 0));
    }
    // All the time of a child that has ended moves to its parent, and this much of it has been counted.
    const hasHeir = (pid: string): boolean => {
      const parent = before.get(pid)?.parent;
      return parent !== undefined && (this.known.has(parent) || hasHeir(parent));
    };
    for (const [pid, { familyMs }] of before) {
      if (this.known.has(pid)) continue;
      if (hasHeir(pid)) allMs -= familyMs;
      else harnessMs -= familyMs;
    }
    return { allMs: Math.max(allMs, busiestMs), busiestMs, harnessMs: Math.max(0, harnessMs) };
  }

  private scan(): Map<string, ProcessTimes> {
    const tagged = new Map<string, ProcessTimes>();
    const newcomers = this.startedSinceLastScan();
    for (const pid of new Set([...this.known.keys(), ...this.newcomers, ...newcomers])) {
      const fields = existsSync(`/proc/${pid}`) ? statFields(pid) : [];
      if (fields[22] === this.tagBytes && !isThread(fields)) tagged.set(pid, timesOf(fields));
    }
    this.newcomers = newcomers;
    return tagged;
  }

  /** Ids count up until they wrap. Listing all each time would cost twenty labs' watchers a third of two cores. */
  private startedSinceLastScan(): string[] {
    const before = this.lastPid;
    this.lastPid = Number.parseInt(read('sys/kernel/ns_last_pid'), 10);
    const count = this.lastPid - before;
    return count >= 0 ? Array.from({ length: count }, (_, index) => String(before + 1 + index)) : listProcesses();
  }
}
