import { createHash } from 'node:crypto';
import { groupBy } from '../../protocols/group-by.js';
import { InputError } from '../errors.js';
import { findIgnoringCase, KeyError, suggest } from '../scenario/document/key-error.js';
import { MAX_RUNS } from './matrix.js';
import { checkSelector, type Selector, selects } from './selector.js';
import type { Case, Sweep } from './sweep-file.js';
import type { PlannedRun } from './sweep-result.js';

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

/** Which of a sweep's runs one command makes. Commands with different selections can fill the same folder. */
export interface Selection {
  readonly parts?: readonly string[];
  /** Only the cases that one of these picks. */
  readonly only?: readonly Selector[];
  /** Only the cases that this picks too. */
  readonly where?: Selector;
  /** In place of the file's. */
  readonly repetitions?: number;
  readonly shard?: Shard;
}

export function parseShard(text: string): Shard {
  const [, index = 0, count = 0] = /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text)?.map(Number) ?? [];
  if (index < 1 || index > count)
    throw new InputError(`--shard ${text}: expected I/N with I from 1 to N, such as 2/4.`);
  return { index, count };
}

/** A key that comes twice may have either value. */
export function parseWhere(texts: readonly string[]): Selector {
  const pairs = texts.map((text) => {
    const [, key, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
    if (!key || !value) throw new InputError(`--where ${text}: expected KEY=VALUE, such as topology=ring-8.`);
    return { key: key.trim().toLowerCase(), value: value.trim() };
  });
  return Object.fromEntries(
    [...groupBy(pairs, ({ key }) => key)].map(([key, given]) => [key, given.map(({ value }) => value)]),
  );
}

function checkWhere({ file, cases }: Sweep, where: Selector): void {
  try {
    checkSelector(
      where,
      cases.map(({ values }) => values),
      [],
    );
  } catch (error) {
    throw error instanceof KeyError ? new InputError(`--where, in ${file}: ${error.message}`) : error;
  }
}

/** The file's runs, by case and then repetition. */
export function planRuns(sweep: Sweep, repetitions?: number): PlannedRun[] {
  if ((repetitions ?? 0) * sweep.cases.length > MAX_RUNS) {
    throw new InputError(`--repetitions ${repetitions}: that is past the limit of ${MAX_RUNS} runs. Ask for fewer.`);
  }
  return sweep.cases.flatMap((one, index) => runsOf(sweep, index, repetitions ?? one.repetitions));
}

/** The runs that take each of the named cases to its own number of repetitions, one round after another. */
export function planRound(sweep: Sweep, repetitions: ReadonlyMap<string, number>): PlannedRun[] {
  return sweep.cases
    .flatMap(({ name }, index) => runsOf(sweep, index, repetitions.get(name) ?? 0))
    .sort((a, b) => a.repetition - b.repetition);
}

function runsOf({ cases }: Sweep, index: number, repetitions: number): PlannedRun[] {
  const sweepCase = cases[index];
  if (!sweepCase) return [];
  const stem = sweepCase.stem ?? stemOf(sweepCase, index + 1, cases.length);
  return Array.from({ length: repetitions }, (_, done) => ({
    id: `${stem}-r${done + 1}`,
    case: sweepCase.name,
    values: sweepCase.values,
    repetition: done + 1,
    seed: seedOf(sweepCase, done + 1),
  }));
}

/** Such as `03-ring-8-hhc`, for case 3 of so many. */
export function stemOf({ usualValues }: Case, number: number, count: number): string {
  const words = Object.entries(usualValues).flatMap(([key, value]) =>
    key === 'part' ? [] : (value.match(/[a-z\d]+/gi) ?? []),
  );
  return [String(number).padStart(Math.max(2, String(count).length), '0'), ...words].join('-').slice(0, 60);
}

/** Depends on nothing but the case, so a run keeps its seed when others are added to the file. */
export function seedOf({ seedName, scenario, seedIsFixed, isPaired }: Case, repetition: number): number {
  if (seedIsFixed) return scenario.seed;
  const text = `${scenario.seed} ${isPaired ? 'paired' : seedName} ${repetition}`;
  return createHash('sha256').update(text).digest().readUInt32BE() >>> 1;
}

export function partNames(sweep: Sweep): string[] {
  return [...new Set(sweep.cases.flatMap(({ values }) => values.part ?? []))];
}

/** The selected runs, in the order they are made. */
export function selectRuns(
  sweep: Sweep,
  { parts = [], only, where = {}, repetitions, shard }: Selection,
): PlannedRun[] {
  checkWhere(sweep, where);
  const known = partNames(sweep);
  const wanted = parts.map((text) => {
    const name = findIgnoringCase(text, known);
    if (name === undefined)
      throw new InputError(`--part ${text}: ${sweep.file} has no such part. ${suggest(text, known)}`);
    return name;
  });
  const selected = planRuns(sweep, repetitions)
    .filter(({ values }) => wanted.length === 0 || wanted.includes(values.part ?? ''))
    .filter(({ values }) => only?.some((selector) => selects(selector, values)) ?? true)
    .filter(({ values }) => selects(where, values));
  if (selected.length === 0) {
    const given = { '--quick': only?.length, '--part': wanted.length, '--where': Object.keys(where).length };
    const flags = Object.entries(given).flatMap(([flag, count]) => (count ? flag : []));
    throw new InputError(`${sweep.file}: ${flags.join(' and ')} have no run in common. Leave out one of them.`);
  }
  return (
    selected
      // Dealt out like cards, so that no case is measured by one machine alone.
      .filter((_, position) => !shard || position % shard.count === shard.index - 1)
      // One round after another, so that a slow spell of the host is spread over the cases.
      .sort((a, b) => a.repetition - b.repetition)
  );
}
