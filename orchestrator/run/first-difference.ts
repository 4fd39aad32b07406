import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readResult } from '../results/folder.js';
import type { Result } from '../results/result.js';

export interface Difference {
  readonly file: string;
  /** Such as `line 12`, `byte 4096` or `metrics.gbctMs`. */
  readonly place: string;
  /** Null where there is nothing. */
  readonly stored: string | null;
  readonly again: string | null;
}

type Found = Omit<Difference, 'file'> | undefined;

/** In the order in which they best show where two runs parted. */
const COMPARED = ['events.jsonl', 'result.json', 'switches.csv', 'flows', 'flows-final', 'pcap', 'logs'];
const BYTES_SHOWN = 16;

function inValues(stored: unknown, again: unknown, path: readonly string[]): Found {
  const isNested = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
  if (!isNested(stored) || !isNested(again)) {
    const shown = (value: unknown) => JSON.stringify(value) ?? null;
    return stored === again ? undefined : { place: path.join('.'), stored: shown(stored), again: shown(again) };
  }
  // A later ibctl may add fields, but no item to a list.
  const keys = Object.keys(Array.isArray(stored) ? { ...stored, ...again } : stored);
  return keys.map((key) => inValues(stored[key], again[key], [...path, key])).find(Boolean);
}

/** All but what tells of the machine, the day and the folder. */
function figuresOf({ status, metrics, switches, events, network, traffic, peering }: Result) {
  return { status, metrics, switches, events, network, traffic, peering };
}

function inFiles(stored: Buffer, again: Buffer, isText: boolean): Found {
  if (stored.equals(again)) return undefined;
  if (isText) {
    const [before = [], now = []] = [stored, again].map((bytes) => bytes.toString().split('\n'));
    const index = (before.length < now.length ? now : before).findIndex((_, line) => before[line] !== now[line]);
    return { place: `line ${index + 1}`, stored: before[index] ?? null, again: now[index] ?? null };
  }
  const at = (stored.length < again.length ? again : stored).findIndex((_, byte) => stored[byte] !== again[byte]);
  const shown = (bytes: Buffer) => bytes.toString('hex', at, at + BYTES_SHOWN) || null;
  return { place: `byte ${at}`, stored: shown(stored), again: shown(again) };
}

/** The files of a stored run that a repetition must give again. Any of them may have been removed to save room. */
export function comparedFiles(directory: string): string[] {
  return COMPARED.filter((name) => existsSync(join(directory, name))).flatMap((name) =>
    name.includes('.')
      ? name
      : readdirSync(join(directory, name))
          .sort()
          .map((file) => join(name, file)),
  );
}

export function firstDifference(stored: string, again: string): Difference | undefined {
  for (const file of comparedFiles(stored)) {
    const found = !existsSync(join(again, file))
      ? { place: 'the whole file', stored: 'present', again: null }
      : file === 'result.json'
        ? inValues(figuresOf(readResult(stored)), figuresOf(readResult(again)), [])
        : inFiles(readFileSync(join(stored, file)), readFileSync(join(again, file)), !file.endsWith('.pcap'));
    if (found) return { file, ...found };
  }
  return undefined;
}
