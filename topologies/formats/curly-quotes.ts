/** Text between the quotation marks that word processors put for straight ones, in any language's style. */
export const CURLY_QUOTED = /[“„”][^“„”"\n]{0,500}[“”]|[‘‚][^‘‚’"\n]{0,500}[‘’]|«[^«»"\n]{0,500}»/;

const AS_A_WORD = new RegExp(`"[^"\\n]*"|(?<![^\\s,;|:[{])(${CURLY_QUOTED.source})(?![^\\s,;|:\\]}])`, 'g');
const AS_A_CELL = new RegExp(`"[^"\\n]*"|(?<=(?:^|[\\t,;|]) ?)(${CURLY_QUOTED.source})(?= ?(?:$|[\\t,;|]))`, 'gm');

/** Straightens curly quotes around whole words or whole cells. Those within a name belong to it, and stay. */
export function withStraightQuotes(text: string, around: 'words' | 'cells' = 'words'): string {
  if (!CURLY_QUOTED.test(text)) return text;
  return text.replace(around === 'words' ? AS_A_WORD : AS_A_CELL, (match, curly?: string) =>
    curly ? `"${curly.slice(1, -1)}"` : match,
  );
}
