import type { Claim, Finding, Verdict } from './study-result.js';

export type { Finding };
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

const WORDS: [Verdict, string][] = [
  ['does not hold', 'Contradicted'],
  ['holds', 'Borne out'],
  ['inconclusive', 'Undecided'],
];

/** The findings by verdict, contradictions first. A tally reads `Contradicted in 1 of 28`. */
export function findingGroups(findings: readonly Finding[]): { verdict: Verdict; tally: string; texts: string[] }[] {
  return WORDS.flatMap(([verdict, word]) => {
    const texts = findings.filter((one) => one.verdict === verdict).map(({ text }) => text);
    return texts.length > 0 ? { verdict, tally: `${word} in ${texts.length} of ${findings.length}`, texts } : [];
  });
}

function firstFew(texts: readonly string[]): string {
  return [...texts.slice(0, SHOWN), ...(texts.length > SHOWN ? [`and ${texts.length - SHOWN} more`] : [])].join('; ');
}

/** The figures alone, without a word on what they show. */
export const figuresText = (findings: readonly Finding[]): string => firstFew(findings.map(({ text }) => text));

/** What the findings come to, with the first few of each verdict, or only of the one given. */
export function findingsText(findings: readonly Finding[], only?: Verdict): string {
  const [first] = findings;
  if (!first) return 'The runs that count do not give what it needs.';
  if (findings.length === 1) return `${first.text}.`;
  const groups = findingGroups(findings).filter(({ verdict }) => verdict === (only ?? verdict));
  return groups.map(({ tally, texts }) => `${tally} (${firstFew(texts)}).`).join(' ');
}

/** One group against a claim refutes it. It holds only if every group bears it out. */
export function judge(findings: readonly Finding[]): Judgement {
  const some = (verdict: Verdict) => findings.some((one) => one.verdict === verdict);
  const verdict = some('does not hold')
    ? 'does not hold'
    : some('holds') && !some('inconclusive')
      ? 'holds'
      : 'inconclusive';
  return { verdict, evidence: findingsText(findings) };
}
