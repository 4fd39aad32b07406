/** HTML or SVG source. Only the `markup` tag and our own renderers make it, so any plain string is users' text. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | null | undefined | false | readonly Content[];

/** A template tag that escapes all it is given, but for other markup. Lists are joined; null and false vanish. */
export function markup(literals: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(literals.reduce((source, literal, index) => source + sourceOf(values[index - 1]) + literal));
}

function sourceOf(content: Content): string {
  if (content === null || content === undefined || content === false) return '';
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join('');
  return printable(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** XML has no way to write control characters, and one of them makes a whole SVG unreadable. */
export function printable(text: string): string {
  return text.replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
}

/** Data for the page's scripts. Without a `<`, no text in it can end the element. */
export function jsonScript(id: string, data: unknown): Markup {
  const json = new Markup(JSON.stringify(data).replaceAll('<', '\\u003c'));
  return markup`<script type="application/json" id="${id}">${json}</script>`;
}
