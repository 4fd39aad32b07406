const NAMED = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ', szlig: 'ß', oslash: 'ø', Oslash: 'Ø' }),
);
const ACCENTS = new Map(
  Object.entries({ grave: 0x300, acute: 0x301, circ: 0x302, tilde: 0x303, uml: 0x308, ring: 0x30a, cedil: 0x327 }),
);

/** Decodes `&amp;`, `&#252;` and `&uuml;`, as GML and XML write them. An unknown entity stays as it is. */
export function decodeEntities(text: string): string {
  return text.replace(/&(?:#(\d+|x[\da-f]+)|([a-z]+));/gi, (entity, number?: string, name = '') => {
    if (number) {
      const code = Number(`0${number}`);
      return code <= 0x10ffff ? String.fromCodePoint(code) : entity;
    }
    const accent = ACCENTS.get(name.slice(1));
    return NAMED.get(name) ?? (accent ? (name[0] + String.fromCodePoint(accent)).normalize() : entity);
  });
}
