import { createRequire } from 'node:module';
import { FileError } from '../file-error.js';
import { checkNesting, MAX_PARTS, partCounter } from '../limits.js';
import { decodeEntities } from './entities.js';

export interface Element {
  /** In lower case and without its namespace prefix, as are the attributes' names. */
  readonly tag: string;
  readonly attributes: Pick<ReadonlyMap<string, string>, 'get'>;
  readonly children: Element[];
  text: string;
  readonly line: number;
}

export function childrenOf(element: Element | undefined, tag: string): Element[] {
  return element?.children.filter((child) => child.tag === tag) ?? [];
}

/** The first element down that path of tags. */
export function descend(element: Element | undefined, ...tags: string[]): Element | undefined {
  return tags.reduce((parent, tag) => parent?.children.find((child) => child.tag === tag), element);
}

export function requiredAttribute(element: Element, attribute: string, file: string): string {
  const value = element.attributes.get(attribute);
  if (value !== undefined) return value;
  throw new FileError(file, `this <${element.tag}> has no "${attribute}". Add one`, element.line);
}

const plainName = (name: string) => name.slice(name.indexOf(':') + 1).toLowerCase();

/** Names and values in turn, which takes a fraction of the memory of a map for each element. */
class AttributeList {
  constructor(private readonly items: readonly string[]) {}

  get(name: string): string | undefined {
    for (let at = 0; at < this.items.length; at += 2) if (this.items[at] === name) return this.items[at + 1];
    return undefined;
  }
}

/** The document's root element. */
export function parseXml(text: string, file: string): Element {
  const { SaxesParser }: typeof import('saxes') = createRequire(import.meta.url)('saxes');
  const parser = new SaxesParser();
  // Entities that a document defines for itself are never expanded, so a small file cannot grow huge.
  parser.ENTITIES = new Proxy({}, { get: (_, name) => decodeEntities(`&${String(name)};`) });
  const count = partCounter(file, 'elements and attributes', MAX_PARTS / 2);
  const document: Element = { tag: '', attributes: new Map(), children: [], text: '', line: 1 };
  const open = [document];
  let items: string[] = [];
  const addText = (content: string) => {
    const element = open.at(-1) as Element;
    if (element.text || content.trim()) element.text += content;
  };

  parser.on('attribute', ({ name, value }) => {
    count(parser.line);
    items.push(plainName(name), value);
  });
  parser.on('opentag', ({ name }) => {
    const { line } = parser;
    const element = {
      tag: plainName(name),
      attributes: new AttributeList(items.slice()),
      children: [],
      text: '',
      line,
    };
    items = [];
    count(line);
    open.at(-1)?.children.push(element);
    checkNesting(file, open.push(element), line);
  });
  parser.on('closetag', () => {
    const element = open.pop() as Element;
    element.text = element.text.trim();
  });
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('error', ({ message }) => {
    const reason = message.replace(/^\d+:\d+: |\.$/g, '').slice(0, 100);
    throw new FileError(file, `not well-formed XML (${reason}). Mend it or export it again`, parser.line);
  });
  // The declaration is only legal at the very start; blanking it keeps the line numbers.
  parser.write(text.replace(/<\?xml\s[^>]{0,200}>/i, (declaration) => declaration.replace(/./g, ' '))).close();
  return document.children[0] as Element;
}
