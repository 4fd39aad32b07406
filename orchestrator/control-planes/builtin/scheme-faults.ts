// Names the mistakes of a scheme that show only in a run.
import { RunFailure } from '../../testbed/outcomes.js';
import type { BuiltinContext } from './context.js';

/** No plan takes this long, so a replica that is inside one has not just been caught at work. */
const LONG_CALL_MS = 1000;
const MOST_WARNINGS = 2;

const titleOf = ({ scenario }: BuiltinContext) => `the scheme ${scenario.scheme} (${scenario.schemeFile?.path})`;

export function heapExhausted(run: BuiltinContext, controller: string): RunFailure {
  const member = run.state.replica(controller).calling?.member;
  return new RunFailure(
    `Look for a loop or a list that grows without end in ${member ? `${member} of ` : ''}${titleOf(run)}. ` +
      `It has used up the memory of ${controller}.`,
  );
}

/** For a missed deadline. */
export function schemeFaults(run: BuiltinContext): string[] {
  const { state, wiring, lab } = run;
  const calls = wiring.controllers.flatMap(({ name }) => {
    const { member, since = Infinity } = state.replica(name).calling ?? {};
    const ms = lab.now() - since;
    if (ms < LONG_CALL_MS) return [];
    return `${name}: look for an endless loop in ${member} of ${titleOf(run)}, which has not returned for ${Math.round(ms / 1000)} s`;
  });
  const warnings = state.history.flatMap((record) =>
    record.event === 'warning' && record.ofScheme ? `${wiring.nameOf(record.switch ?? '')}: ${record.message}` : [],
  );
  return [...calls, ...[...new Set(warnings)].slice(0, MOST_WARNINGS)];
}
