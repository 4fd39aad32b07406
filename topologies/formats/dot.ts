import type { Draft, DraftEdge, DraftNode } from '../draft.js';
import { FileError, quoted } from '../file-error.js';
import { checkDraftSize, checkNesting } from '../limits.js';
import { AttributeReader } from './attributes.js';
import { dotTokens, type Token } from './dot-tokens.js';
import { decodeEntities } from './entities.js';

type Settings = Map<string, string>;
type Defaults = Record<'node' | 'edge', Settings>;

/** Graphviz's DOT. Subgraphs are flattened, and `len` and `pos` belong to the drawing, so they are no lengths. */
export function readDot(text: string, file: string): Draft {
  const { nodes, edges, isStrict, directed } = new DotParser(dotTokens(text, file), file).parse();
  const reader = new AttributeReader();
  const drawn = edges.filter(({ settings }) => !/invis/i.test(settings.get('style') ?? ''));
  const kept = new Map<string | number, DraftEdge>();
  for (const [index, { source, target, settings, line }] of drawn.entries()) {
    const key = isStrict ? JSON.stringify(directed ? [source, target] : [source, target].sort()) : index;
    const facts = { ...kept.get(key)?.facts, ...reader.facts(settings) };
    kept.set(key, { source, target, line, ...kept.get(key), facts });
  }
  const switches = [...nodes].map(
    ([id, { settings, line }]): DraftNode => ({
      id,
      label: labelOf(id, settings),
      place: reader.place(settings),
      line,
    }),
  );
  const { notes, ...remarks } = reader.remarks();
  if (drawn.length < edges.length) notes.push(`Dropped the invisible edges (${edges.length - drawn.length} in all).`);
  return { nodes: switches, edges: [...kept.values()], directed, notes, ...remarks };
}

/** In DOT the id is what the author calls a node, and the label is decoration; unless the id is just a serial number. */
function labelOf(id: string, settings: Settings): string | undefined {
  const label = settings.get('label');
  if (label === undefined || !/^(?:S|n|node)?\d+$/.test(id)) return undefined;
  const escapes: Record<string, string> = { N: id, n: '\n', l: '\n', r: '\n' };
  const lines = label.replace(/\\(.)/g, (_, letter: string) => escapes[letter] ?? letter).split('\n');
  return decodeEntities(lines.filter((line) => line !== id).join(' '));
}

/** Only what `readDot` looks at, so that copying the defaults to each node and edge stays cheap. */
const matters = (name: string) => name === 'label' || name === 'style' || AttributeReader.reads(name);

class DotParser {
  private readonly nodes = new Map<string, { settings: Settings; line: number }>();
  private readonly edges: { source: string; target: string; settings: Settings; line: number }[] = [];
  private token: Token;

  constructor(
    private readonly tokens: Generator<Token, never>,
    private readonly file: string,
  ) {
    this.token = tokens.next().value;
  }

  parse() {
    const isStrict = this.take('strict');
    const directed = this.take('digraph');
    if (!directed) this.expect('graph');
    if (!this.at('{')) this.name();
    this.block({ node: new Map(), edge: new Map() }, 1);
    this.take(';');
    if (this.token.kind !== 'end') throw this.unexpected('the end of the file, after one graph');
    return { nodes: this.nodes, edges: this.edges, isStrict, directed };
  }

  /** Reads `{ ... }` and returns the nodes named in it. */
  private block(outer: Defaults, depth: number): string[] {
    checkNesting(this.file, depth, this.token.line);
    const defaults = { node: new Map(outer.node), edge: new Map(outer.edge) };
    const members = new Set<string>();
    this.expect('{');
    while (!this.take('}')) {
      if (this.take(';') || this.take(',')) continue;
      if (this.take('node')) this.settings(defaults.node);
      else if (this.take('edge')) this.settings(defaults.edge);
      else if (this.take('graph')) this.settings(new Map());
      else for (const member of this.statement(defaults, depth)) members.add(member);
    }
    return [...members];
  }

  /** A node, a subgraph, a chain of edges between such, or `name = value`. */
  private statement(defaults: Defaults, depth: number): string[] {
    const { line } = this.token;
    const stops = [this.stop(defaults, depth)];
    while (this.take('--') || this.take('->')) stops.push(this.stop(defaults, depth));
    const own = this.settings(new Map());
    if (stops.length === 1) {
      for (const id of stops[0] ?? []) for (const [name, value] of own) this.nodes.get(id)?.settings.set(name, value);
    }
    const settings = stops.length > 1 ? new Map([...defaults.edge, ...own]) : own;
    for (const [index, targets] of stops.slice(1).entries()) {
      for (const source of stops[index] ?? []) {
        for (const target of targets) this.edges.push({ source, target, settings, line });
        checkDraftSize(this.file, 0, this.edges.length, line);
      }
    }
    return stops.flat();
  }

  private stop(defaults: Defaults, depth: number): string[] {
    const isSubgraph = this.take('subgraph');
    if (isSubgraph && !this.at('{')) this.name();
    if (isSubgraph || this.at('{')) return this.block(defaults, depth + 1);
    const ids: string[] = [];
    do {
      const { line } = this.token;
      const id = this.name();
      if (this.take('=')) {
        this.name();
        return [];
      }
      while (this.take(':')) this.name();
      if (!this.nodes.has(id)) this.nodes.set(id, { settings: new Map(defaults.node), line });
      checkDraftSize(this.file, this.nodes.size, 0, line);
      ids.push(id);
    } while (this.take(',') && !this.at('}'));
    return ids;
  }

  /** Reads any lists such as `[delay="5ms", color=red]` into `settings`. */
  private settings(settings: Settings): Settings {
    while (this.take('[')) {
      while (!this.take(']')) {
        const spelling = this.name();
        // Letter case counts only where it tells bytes from bits.
        const name = /B\/?p?s/.test(spelling) ? spelling : spelling.toLowerCase();
        this.expect('=');
        const { kind } = this.token;
        const value = this.name();
        if (matters(name)) settings.set(name, kind === 'html' ? value.replace(/<[^<>]*>/g, ' ') : value);
        if (!this.take(',')) this.take(';');
      }
    }
    return settings;
  }

  private name(): string {
    const { kind, text, line } = this.token;
    if (kind === 'mark' || kind === 'end') throw this.unexpected('a name');
    // Graphviz reads sw-1 as the two nodes sw and -1, which nobody means.
    const next = this.advance();
    if (kind === 'word' && next.kind === 'word' && next.line === line && /^-\d/.test(next.text)) {
      throw new FileError(this.file, `a name with a hyphen needs quotes. Write ${quoted(text + next.text)}`, next.line);
    }
    let name = text;
    while (kind === 'text' && this.take('+')) {
      if (this.token.kind !== 'text') throw this.unexpected('text in quotes');
      name += this.token.text;
      this.advance();
    }
    return name;
  }

  private advance(): Token {
    this.token = this.tokens.next().value;
    return this.token;
  }

  /** Whether that mark or keyword is next. */
  private at(wanted: string): boolean {
    const { kind, text } = this.token;
    return kind === 'mark' ? text === wanted : kind === 'word' && text.toLowerCase() === wanted;
  }

  private take(wanted: string): boolean {
    const found = this.at(wanted);
    if (found) this.advance();
    return found;
  }

  private expect(wanted: string): void {
    if (!this.take(wanted)) throw this.unexpected(quoted(wanted));
  }

  private unexpected(expected: string): FileError {
    const { kind, text, line } = this.token;
    const mend = 'Check the brackets up to here, and quote names that hold more than letters and digits';
    return new FileError(
      this.file,
      `expected ${expected} but found ${kind === 'end' ? text : quoted(text)}. ${mend}`,
      line,
    );
  }
}
