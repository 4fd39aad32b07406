import { SaxesParser, type SaxesTagPlain } from 'saxes';
import { Markup, markup } from '../markup.js';

/** One step of a selector, such as `.link[data-state=down]`, as its parts. */
type Compound = string[];

interface Rule {
  steps: Compound[];
  weight: number;
  declarations: string;
}

const PART = /[\w-]+|\.[\w-]+|\[[\w-]+=[\w-]+\]/g;

/**
 * Moves a drawing's style sheet into its elements. The PDF writer follows no nested selector, and the sheets of several
 * drawings on one page would clash. Selectors are those of our layers: tags, classes, attributes and descendants.
 */
export function withInlineStyles(svg: Markup): Markup {
  const [element, sheet] = svg.source.match(/<style>(.*?)<\/style>/s) ?? [];
  if (!element || !sheet) return svg;
  const rules = rulesOf(sheet);
  const open: Set<string>[] = [];
  const output: string[] = [];
  const parser = new SaxesParser();
  parser.on('opentag', (tag) => {
    open.push(partsOf(tag));
    const declarations = rules.filter(({ steps }) => matches(steps, open)).map((rule) => rule.declarations);
    const attributes = { ...tag.attributes, ...(declarations.length > 0 && { style: declarations.join(';') }) };
    const written = Object.entries(attributes).map(([name, value]) => markup` ${name}="${value}"`);
    output.push(markup`<${tag.name}${written}>`.source);
  });
  parser.on('text', (text) => output.push(markup`${text}`.source));
  parser.on('closetag', ({ name }) => {
    open.pop();
    output.push(`</${name}>`);
  });
  parser.write(svg.source.replace(element, '')).close();
  return new Markup(output.join(''));
}

/** In the order in which they override each other. */
function rulesOf(sheet: string): Rule[] {
  const rules = [...sheet.matchAll(/([^{}]+)\{([^}]*)\}/g)].flatMap(([, selectors = '', declarations = '']) =>
    selectors.split(',').map((selector): Rule => {
      if (selector.replace(PART, '').trim()) throw new Error(`cannot inline the selector ${selector}`);
      const steps = selector
        .trim()
        .split(/\s+/)
        .map((step) => step.match(PART) ?? []);
      const weight = steps.flat().reduce((sum, part) => sum + (/^\w/.test(part) ? 1 : 100), 0);
      return { steps, weight, declarations: declarations.trim() };
    }),
  );
  return rules.sort((a, b) => a.weight - b.weight);
}

function partsOf({ name, attributes }: SaxesTagPlain): Set<string> {
  const classes = (attributes.class ?? '').split(' ').map((one) => `.${one}`);
  return new Set([name, ...classes, ...Object.entries(attributes).map(([key, value]) => `[${key}=${value}]`)]);
}

function matches(steps: readonly Compound[], open: readonly Set<string>[]): boolean {
  const fits = (step: Compound = [], element?: Set<string>) => step.every((part) => element?.has(part));
  if (!fits(steps.at(-1), open.at(-1))) return false;
  let reached = 0;
  for (const ancestor of open.slice(0, -1)) if (reached < steps.length - 1 && fits(steps[reached], ancestor)) reached++;
  return reached === steps.length - 1;
}
