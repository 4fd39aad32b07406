import { listOf } from '../scenario/document/key-error.js';
import type { Claim, Verdict } from './study-result.js';

/** What a check found for one group, such as one topology. `inconclusive` is a group too small or too noisy to tell. */
export interface Finding {
  readonly verdict: Verdict;
  readonly text: string;
}

export type Judgement = Pick<Claim, 'verdict' | 'evidence'>;

const SHOWN = 4;

/** A name such as `ring-4` speaks for itself, while `3` or `true` needs its field. */
export function groupName(by: readonly string[], key: readonly (string | number)[]): string {
  const named = key.map((value, at) => (/^([\d.]+[a-z]*|true|false)$/.test(`${value}`) ? `${by[at]}=${value}` : value));
  return named.join(' ');
}

export function finding(holds: boolean | null, group: string, text: string): Finding {
  const verdict = holds === null ? 'inconclusive' : holds ? 'holds' : 'does not hold';
  return { verdict, text: group ? `${group}: ${text}` : text };
}

/** One group against a claim refutes it. It holds only if every group bears it out. */
export function judge(findings: readonly Finding[]): Judgement {
  const texts = (verdict: Verdict) => findings.filter((one) => one.verdict === verdict).map(({ text }) => text);
  const [against, supporting, open] = [texts('does not hold'), texts('holds'), texts('inconclusive')];
  const verdict =
    against.length > 0 ? 'does not hold' : supporting.length > 0 && open.length === 0 ? 'holds' : 'inconclusive';
  const [only] = findings;
  if (!only) return { verdict, evidence: 'The runs that count do not give what it needs.' };
  if (findings.length === 1) return { verdict, evidence: `${only.text}.` };
  const groups = { Contradicted: against, 'Borne out': supporting, Undecided: open };
  const sentences = Object.entries(groups)
    .filter(([, group]) => group.length > 0)
    .map(([word, group]) => `${word} in ${group.length} of ${findings.length} (${listOf(group, SHOWN)}).`);
  return { verdict, evidence: sentences.join(' ') };
}
