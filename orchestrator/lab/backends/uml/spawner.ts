import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { KILLED, type RawProcess } from '../backend.js';
import { GUEST } from './paths.js';

/** Outside all nodes; as process 1 of a new node; or in all of a node, or only its network, given its process 1. */
export type Place = readonly ['outside' | 'new-node'] | readonly ['node' | 'network', number];

export interface SpawnedProcess extends RawProcess {
  /** As the guest's own process 1 sees it. */
  readonly pid: number;
}

/** Has images/native/guest-init.c start a command, as the leader of a session. */
export async function spawnInGuest(
  [place, node = 0]: Place,
  environment: Readonly<Record<string, string>>,
  command: readonly string[],
): Promise<SpawnedProcess> {
  const open = () => connect(GUEST.spawner).on('error', () => {});
  const [request, stdin, stdout, stderr] = [open(), open(), open(), open()];
  const variables = Object.entries(environment).map(([key, value]) => `${key}=${value}`);
  request.end([place, node, variables.length, ...variables, ...command].map((word) => `${word}\0`).join(''));
  const lines = createInterface({ input: request })[Symbol.asyncIterator]();
  const pid = Number((await lines.next()).value ?? 0);
  let abandon = () => {};
  const exited = new Promise<number>((resolve) => {
    void lines.next().then(({ value }) => resolve(Number(value ?? KILLED)));
    abandon = () => {
      for (const output of [stdout, stderr]) output.push(null);
      stdin.destroy();
      resolve(KILLED);
    };
  });
  return { pid, stdin: stdin.resume(), stdout, stderr, exited, abandon };
}
