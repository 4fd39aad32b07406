import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { formatDuration } from '../../protocols/duration.js';
import { InputError } from '../errors.js';
import { choosesUml } from '../lab/backends/choose-backend.js';
import { findKernel } from '../lab/backends/uml/kernel.js';
import { describeSoftware } from '../lab/backends/uml/software.js';
import { softwareOf, storedRun } from '../run/verify.js';
import { loadScenario } from '../scenario/load.js';
import { listOf } from '../wording.js';
import type { Order } from './messages.js';

export function pastTheEnd(atMs: number, endMs: number): InputError {
  const end = formatDuration(Math.floor(endMs));
  return new InputError(
    `--at ${formatDuration(atMs)} is past the end of this run, which comes ${end} after the controllers' start. ` +
      `Give a time up to ${end}.`,
  );
}

function resultFolder(file: string): string | undefined {
  if (basename(file) === 'result.json' && existsSync(file)) return dirname(file);
  const isFolder = statSync(file, { throwIfNoEntry: false })?.isDirectory();
  return isFolder && ['result.json', 'sweep.json'].some((name) => existsSync(join(file, name))) ? file : undefined;
}

/**
 * What `lab up FILE` is to play. With a time, a stored result is to be replayed exactly, and one that cannot be is
 * refused. With overrides it is a scenario like any other.
 */
export async function readSource(
  file: string,
  overrides: readonly string[],
  atMs: number | undefined,
): Promise<Pick<Order, 'scenario' | 'stored'> & { pcap?: true }> {
  const folder = resultFolder(file);
  if (folder === undefined) return { scenario: loadScenario(file, overrides) };
  if (atMs === undefined || overrides.length > 0)
    return { scenario: loadScenario(join(folder, 'result.json'), overrides) };

  const { stored, scenario, options } = storedRun(folder);
  const endMs = stored.environment.exact?.endedMs;
  if (endMs !== undefined && atMs > endMs) throw pastTheEnd(atMs, endMs);
  await choosesUml(scenario, { backend: 'uml' });
  const kernel = findKernel();
  const before = softwareOf(stored.environment.exact?.software, stored.schemeFile);
  const now = softwareOf(kernel && describeSoftware(kernel), scenario.schemeFile);
  const changed = Object.keys({ ...before, ...now }).filter((name) => before[name] !== now[name]);
  if (changed.length > 0) {
    throw new InputError(
      `${folder}: this run cannot be replayed exactly, since this software has changed: ${listOf(changed)}. ` +
        `To make a new run of its scenario and stop that instead, add --set seed=${scenario.seed}`,
    );
  }
  const { pcap, ...rest } = options;
  return { scenario, stored: { directory: resolve(folder), options: rest }, ...(pcap && { pcap }) };
}

/** Throws unless what a replay has journalled so far is how the stored run began. */
export function checkReplay(stored: string, directory: string): void {
  const files = [stored, directory].map((folder) => join(folder, 'events.jsonl'));
  if (!files.every((file) => existsSync(file))) return;
  const [before = [], now = []] = files.map((file) => readFileSync(file, 'utf8').split('\n').slice(0, -1));
  const index = now.findIndex((line, number) => line !== before[number]);
  if (index < 0) return;
  throw new InputError(
    `${stored}: this run cannot be replayed exactly, since the replay differs from it at line ${index + 1} of ` +
      `events.jsonl. Has a file changed that its programs read? "ibctl verify" shows the difference.`,
  );
}
