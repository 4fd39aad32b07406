// The bundled studies change with ibctl, which a user who has hours of their runs cannot undo. So their folders carry on.
import { join, resolve } from 'node:path';
import { groupBy } from '../../protocols/group-by.js';
import { bundledFiles } from '../scenario/bundled.js';
import { fingerprintOf } from './fingerprint.js';
import type { Manifest } from './manifest.js';
import { ranAs } from './older-folder.js';
import { seedOf, stemOf } from './plan.js';
import { caseName } from './selector.js';
import type { Case, Sweep } from './sweep-file.js';
import { finishedResult } from './sweep-folder.js';
import type { PlannedRun } from './sweep-result.js';

export const isSuperseded = ({ values }: PlannedRun): boolean => values.superseded?.startsWith('edition ') === true;

export const isBundledStudy = ({ file }: Sweep): boolean =>
  [...bundledFiles('studies').values()].includes(resolve(file));

export interface Revision {
  /** With the names and the seeds that the folder has for its cases. */
  readonly sweep: Sweep;
  /** What stays of the folder's plan. */
  readonly runs: PlannedRun[];
  /** How many finished runs are of a case that has only now changed or gone. */
  readonly superseded: number;
}

/**
 * A case that is unchanged keeps its runs and its seeds. One that has changed starts anew, and its finished runs stay in
 * the folder under another name. Null if it is not the study that has changed, but the command's settings.
 */
export function revise(sweep: Sweep, earlier: Manifest, directory: string, command: string): Revision | null {
  const planned = groupBy(earlier.runs, (run) => run.case);
  const asPlanned = placed(sweep, planned, earlier);
  if (asPlanned.fingerprint === earlier.fingerprint) return { sweep: asPlanned, runs: earlier.runs, superseded: 0 };

  const finished = earlier.runs.filter((run) => finishedResult(join(directory, run.id)));
  const finishedOf = groupBy(finished, (run) => run.case);
  const unchanged = new Map(
    asPlanned.cases.flatMap((one) => {
      const [runs, [first] = []] = [planned.get(one.name), finishedOf.get(one.name)];
      const isSame = first && seedOf(one, first.repetition) === first.seed && ranAs(one, join(directory, first.id));
      return runs && isSame ? [[one.name, runs] as const] : [];
    }),
  );
  const changed = finished.filter((run) => !unchanged.has(run.case) && !isSuperseded(run));
  const hasNewSettings = !earlier.commands.some((other) => settingsIn(other) === settingsIn(command));
  if (unchanged.size === 0 || (changed.length > 0 && hasNewSettings)) return null;

  const older = finished.filter(isSuperseded);
  const superseded = `edition ${new Set(older.map(({ values }) => values.superseded)).size + 1}`;
  const renamed = changed.map((run) => {
    const values = { ...run.values, superseded };
    return { ...run, values, case: caseName(values) };
  });
  const runs = [...[...unchanged.values()].flat(), ...older, ...renamed];
  return { sweep: placed(sweep, unchanged, { runs }), runs, superseded: renamed.length };
}

const settingsIn = (command: string) => command.split(' --set ').slice(1).join(' ');

/** Cases that the folder knows keep their names and seeds. The others take their own number, or else the next free one. */
function placed(
  sweep: Sweep,
  known: ReadonlyMap<string, readonly PlannedRun[]>,
  { runs }: Pick<Manifest, 'runs'>,
): Sweep {
  const taken = new Set(runs.map(({ id }) => Number.parseInt(id, 10)));
  let free = Math.max(sweep.cases.length, ...taken);
  const cases = sweep.cases.map((one, index): Case => {
    const [first] = known.get(one.name) ?? [];
    const usual = stemOf(one, index + 1, sweep.cases.length);
    const stem = first?.id.replace(/-r\d+$/, '') ?? (taken.has(index + 1) ? stemOf(one, ++free, 0) : usual);
    const isPaired = one.isPaired && (!first || seedOf(one, first.repetition) === first.seed);
    return { ...one, isPaired, ...(stem !== usual && { stem }) };
  });
  return { ...sweep, cases, fingerprint: fingerprintOf(cases) };
}
