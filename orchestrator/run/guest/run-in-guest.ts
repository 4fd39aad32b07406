import { mkdirSync } from 'node:fs';
import { posix } from 'node:path';
import { serialize } from 'node:v8';
import { MachineError } from '../../errors.js';
import { searchPath } from '../../lab/backends/host-programs.js';
import { Guest } from '../../lab/backends/uml/guest.js';
import { findKernel } from '../../lab/backends/uml/kernel.js';
import { guestMiB, neededMiB, reserveMemory } from '../../lab/backends/uml/memory.js';
import { BUNDLES, GUEST } from '../../lab/backends/uml/paths.js';
import { describeSoftware } from '../../lab/backends/uml/software.js';
import type { ExactRun } from '../../results/result.js';
import { DEFAULT_SYSTEM_CALL_US } from '../../scenario/keys/lab-keys.js';
import type { Scenario } from '../../scenario/scenario.js';
import { Wiring } from '../../testbed/wiring.js';
import type { Ending } from '../ending.js';
import { watchHost } from '../environment.js';
import { blankResult } from '../events/event-results.js';
import type { RunOptions } from '../experiment.js';
import { endedBy, Findings } from '../findings.js';
import type { Job } from './job.js';
import { type Outcome, spinSeconds, supervise, type Visitor } from './supervise.js';

const MAIN = posix.join(GUEST.root, BUNDLES, 'orchestrator/run/guest/main.js');

async function play(
  job: Job,
  systemCallUs: number,
  options: RunOptions,
  visitor?: Visitor,
): Promise<Outcome & { exact: ExactRun }> {
  const { scenario, watchOutside, countAtRest } = job;
  const { directory, pcap = false } = options;
  const kernel = findKernel();
  if (!kernel) throw new MachineError("The lab's kernel has gone. Mend: ibctl kernel build");
  const release = reserveMemory(neededMiB(scenario));
  let guest: Guest | undefined;
  try {
    mkdirSync(directory, { recursive: true });
    const work = { main: MAIN, job: serialize(job), directory };
    const machine = { kernel, memoryMiB: guestMiB(scenario), seed: scenario.seed, systemCallUs, captures: pcap };
    guest = await Guest.start({ ...work, ...machine, hasDatapath: job.datapath === 'kernel' });
    const outcome = await supervise(guest, options, visitor, scenario.schemeFile);
    const cost = { ...(await guest.ended), counts: guest.status().counts };
    return {
      ...outcome,
      exact: {
        software: describeSoftware(kernel),
        systemCallUs,
        watchOutside,
        countAtRest,
        endedMs: outcome.endedMs,
        ...cost,
      },
    };
  } finally {
    await guest?.close();
    release();
  }
}

/** Runs a scenario on the uml backend. All of its folder is written but the result itself. */
export async function runInGuest(scenario: Scenario, options: RunOptions, visitor?: Visitor): Promise<Ending> {
  const { directory, watchOutside = true, countAtRest = true } = options;
  const { datapath = 'kernel', systemCallUs = DEFAULT_SYSTEM_CALL_US } = scenario;
  spinSeconds();
  const host = watchHost();
  const job = { scenario, datapath, watchOutside, countAtRest, usersPath: searchPath(), stop: visitor?.stop };
  const outcome: Outcome & { exact?: ExactRun } = await play(job, systemCallUs, options, visitor).catch((error) => ({
    result: undefined,
    isFinal: false,
    error,
  }));
  const { error, exact } = outcome;
  const unbegun = () => {
    const findings = new Findings(scenario, Wiring.for(scenario), host);
    for (const event of scenario.events) findings.addEvent(blankResult(event));
    return findings.soFar(undefined);
  };
  const told = { ...(outcome.result ?? unbegun()), ...(!outcome.isFinal && endedBy(error)) };
  const onHost = (text: string) => text.replaceAll(GUEST.result, () => directory);
  if (error instanceof Error) error.message = onHost(error.message);
  const environment = {
    ...host.environment(),
    ...{ backend: 'uml', datapath, versions: told.environment.versions, slowdown: 1, hostBound: false, exact },
  };
  const reason = told.reason && onHost(told.reason);
  const { format, status, ...rest } = told;
  const result = Object.assign({ format, status, reason }, rest, { reason, startedAt: host.startedAt, environment });
  return { result: { ...result, notes: told.notes.map(onHost) }, error };
}
