import { setTimeout as sleep } from 'node:timers/promises';
import { STATE, type Workplace } from '../backends/backend.js';
import type { NodeProcess } from '../lab.js';

/** In real time, so that a lab comes down as promptly at any factor. */
const GRACE_MS = 2000;
/** For what a process that cannot be signalled has written so far. */
const LAST_OUTPUT_MS = 200;
const REFUSED = 'the signal was refused';

let started = 0;

/** Starts a command that can be stopped. `preamble` is run by the shell that becomes the command. */
export async function startProcess(
  place: Workplace,
  name: string,
  preamble: readonly string[],
  command: readonly string[],
): Promise<NodeProcess> {
  // Neither nsenter nor Docker passes signals on, so the process leaves its id for the node's shell.
  const file = `${STATE}/process-${++started}`;
  const wrapper = [`echo $$ >${file}`, `if [ -e ${file}.stopped ]; then exit 143; fi`, ...preamble, 'exec "$@"'];
  const { abandon, ...process } = await place.spawn(['sh', '-c', wrapper.join('; '), name, ...command]);

  /** False if the process runs but may not be signalled, as tcpdump under some AppArmor profiles. */
  const signal = (kind: string) =>
    place.shell
      .run([
        `: >${file}.stopped`,
        `{ ! read -r pid <${file} || kill -s ${kind} -- -$pid || [ ! -e /proc/$pid ] || echo ${REFUSED}; } 2>/dev/null`,
      ])
      .then(
        (output) => !output.includes(REFUSED),
        () => true,
      );
  const exited = process.exited.then(() => true);
  const endsWithin = (ms: number) => Promise.race([exited, sleep(ms, false, { ref: false })]);
  const endsBy = (kind: string) =>
    Promise.race([endsWithin(GRACE_MS), signal(kind).then((sent) => endsWithin(sent ? GRACE_MS : LAST_OUTPUT_MS))]);
  return {
    ...process,
    async stop() {
      // What is abandoned dies with the lab.
      if (!(await endsBy('TERM')) && !(await endsBy('KILL'))) abandon();
    },
  };
}
