import type { Result } from '../orchestrator/results/result.js';
import { shownName, withShownNames } from '../orchestrator/scenario/switch-names.js';

/** A result calls switches S1, S2 and so on. A report calls them what the user's file does. */
export interface Names {
  readonly labelled: boolean;
  of(node: string): string;
  /** For a reason, a note or an event's target. */
  in(text: string): string;
}

const known = new WeakMap<Result, Names>();

export function namesOf(result: Result): Names {
  const names = known.get(result) ?? readNames(result);
  known.set(result, names);
  return names;
}

function readNames({ switches }: Result): Names {
  const entries = switches.flatMap(({ name, label }) => (label && label !== name ? [[name, label] as const] : []));
  const topology = { labels: Object.fromEntries(entries) };
  return {
    labelled: entries.length > 0,
    of: (node) => shownName(topology, node),
    in: (text) => withShownNames(topology, text),
  };
}

/** A user's scheme by its own name or its file's, and never by a path of the machine that ran it. */
export function schemeName({ scenario, schemeFile }: Result): string {
  return schemeFile?.name ?? String(scenario.scheme).replace(/^.*\//, '');
}

/** Such as `ring-4, hhc, controllers=3`: a value comes with its key unless it is a name. */
export function caseLabel(values: readonly (readonly [key: string, value: string])[]): string {
  const isName = (key: string) => /^(scheme|topology|part|\+.*)$/i.test(key);
  return values.map(([key, value]) => (isName(key) && value !== 'default' ? value : `${key}=${value}`)).join(', ');
}
