// Runs beside a lab, on the same host and in real time. It prints the host's facts, then answers each line of input:
//   speed                      a HostSpeed
//   watch TAG SLOWDOWN LIMIT   nothing, but HostSamples from now on, which show a stall of LIMIT lab milliseconds
//   sample                     a last HostSample so far, and then null
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { CoreUse, HostFacts, HostSample, HostSpeed } from '../../results/host-report.js';
import { readCoreTimes, readRoom, readRunnable, TaggedProcesses, useBetween } from './proc.js';

const LOOK = { times: 10, apartMs: 20 };
/** System calls, like most of a lab's work. On the machine that `auto` was calibrated on they take this long. */
const WORK = { reads: 800, referenceMs: 13 };
const TICKS_PER_STALL = 4;
/** Real time. At a shorter tick the watching itself would be a load. */
const SHORTEST_TICK_MS = 20;
const SAMPLE = { labMs: 100, leastMs: 250 };

const now = () => Number(process.hrtime.bigint() / 1000n) / 1000;
const print = (answer: HostFacts | HostSpeed | HostSample | null) => console.log(JSON.stringify(answer));

/** The use of the cores from its making until `end`. */
class Period {
  readonly from = now();
  private readonly start = readCoreTimes();
  private readonly runnable = [readRunnable()];

  look(): void {
    this.runnable.push(readRunnable());
  }

  end(): CoreUse {
    return {
      ...useBetween(this.start, readCoreTimes(), now() - this.from),
      runnable: this.runnable.reduce((sum, count) => sum + count) / this.runnable.length,
    };
  }
}

async function measureSpeed(): Promise<HostSpeed> {
  const period = new Period();
  for (let look = 0; look < LOOK.times; look++) {
    await sleep(LOOK.apartMs);
    period.look();
  }
  const use = period.end();
  const trials = [0, 1, 2].map(() => {
    const before = process.cpuUsage();
    for (let read = 0; read < WORK.reads; read++) readFileSync('/proc/self/stat');
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  });
  return { ...use, slowness: Math.min(...trials) / WORK.referenceMs };
}

/** Returns what ends the present sample early. */
function watch(tagBytes: string, slowdown: number, stallLimitMs: number): () => void {
  const processes = new TaggedProcesses(tagBytes);
  const tickMs = Math.max(SHORTEST_TICK_MS, (stallLimitMs / TICKS_PER_STALL) * slowdown);
  const sampleMs = Math.max(SAMPLE.leastMs, SAMPLE.labMs * slowdown);
  let period = new Period();
  let stallMs = 0;
  const sample = () => {
    const [{ from }, use, to] = [period, period.end(), now()];
    period = new Period();
    const { allMs, busiestMs, harnessMs } = processes.usage();
    const cores = { lab: allMs / (to - from), busiest: busiestMs / (to - from), harness: harnessMs / (to - from) };
    print({ ...use, from: from / slowdown, to: to / slowdown, ...cores, stallMs: stallMs / slowdown });
    stallMs = 0;
  };
  let dueAt = now() + tickMs;
  const timer = setTimeout(() => {
    stallMs = Math.max(stallMs, now() - dueAt);
    period.look();
    if (now() - period.from >= sampleMs) sample();
    dueAt = now() + tickMs;
    timer.refresh();
  }, tickMs).unref();
  return () => {
    sample();
    // The time that this took is no stall.
    dueAt = Math.max(dueAt, now());
  };
}

print({ ...readRoom(), monotonicMs: now(), timeOfDayMs: performance.timeOrigin + performance.now() });
let sample = () => {};
for await (const line of createInterface({ input: process.stdin })) {
  const [request, tag = '', slowdown, stallLimitMs] = line.split(' ');
  if (request === 'speed') print(await measureSpeed());
  if (request === 'watch') sample = watch(tag, Number(slowdown), Number(stallLimitMs));
  if (request === 'sample') {
    sample();
    print(null);
  }
}
