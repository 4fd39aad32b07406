const NAMES_SHOWN = 12;

export function listOf(names: readonly string[]): string {
  const more = names.length - NAMES_SHOWN;
  return names.slice(0, NAMES_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** The words with the names after them, or undefined if there are no names. */
export function naming(words: string, names: readonly string[]): string | undefined {
  return names.length > 0 ? `${words} ${listOf(names)}` : undefined;
}
