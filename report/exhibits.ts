import { type Chart, seriesChart } from './charts/series-chart.js';
import { fileStem, type Layout } from './layout.js';
import { type Content, Markup, markup } from './markup.js';
import { toPdf } from './pdf.js';
import { toLatex } from './tables/latex.js';
import { toMarkdown } from './tables/markdown.js';
import { type Cell, cellText, columnKinds, type Table } from './tables/table.js';

const MOST_ROWS_IN_FULL = 30;
/** Past these, an exhibit is laid out only once it comes into view. */
const HEAVY = { rows: 200, svgLength: 100_000 };

const TABLE_FORMS = ['Table', 'Markdown', 'LaTeX'];

/** May set a cell as more than text, in the page alone. */
type Decorate = (cell: Cell, column: string, row: number) => Content;

export interface Caption {
  id: string;
  title: string;
  note: string | null;
}

/** Sets a report's figures and tables for the page, and keeps each as the files that go beside it. */
export class Exhibits {
  /** Contents by path, such as `figures/timeline.svg`. */
  private readonly texts = new Map<string, string>();

  constructor(readonly layout: Layout) {}

  /** All that was kept, with a PDF beside each SVG. */
  async files(): Promise<Map<string, string | Buffer>> {
    const files = new Map<string, string | Buffer>(this.texts);
    for (const [path, text] of this.texts) {
      if (path.endsWith('.svg')) files.set(path.replace(/svg$/, 'pdf'), await toPdf(new Markup(text)));
    }
    return files;
  }

  /** Keeps an SVG as a file, and gives the button that saves it from the page. */
  keepFigure(id: string, svg: Markup): Markup {
    const name = this.freeName('figures', id, 'svg');
    this.texts.set(`figures/${name}.svg`, `${svg.source}\n`);
    return markup`<button type="button" data-save="${name}.svg">Save SVG</button>`;
  }

  /** `values` are the figure's numbers, which its card shows in its place on request. */
  figure({ id, title, note }: Caption, svg: Markup | null, values?: Table): Markup {
    const wide = Number(svg?.source.match(/ width="([\d.]+)"/)?.[1]) > 560;
    const heavy = (svg?.source.length ?? 0) > HEAVY.svgLength;
    return markup`<figure class="card ${wide && 'wide'} ${heavy && 'heavy'}" id="figure-${id}">
<header><h3>${title}</h3>${svg && this.keepFigure(id, svg)}${values && tabs(['Chart', ...TABLE_FORMS])}</header>
${svg ? markup`<div class="picture" role="img" aria-label="${title}" data-form="Chart">${svg}</div>` : markup`<p class="empty">Not measured in these runs.</p>`}
${values && this.keepTable(values, false).forms}
${note && markup`<figcaption>${note}</figcaption>`}
</figure>`;
  }

  /** Side by side where they fit. */
  async charts(charts: readonly Chart[]): Promise<Markup | null> {
    const figures: Markup[] = [];
    for (const drafted of charts) {
      const chart = this.layout.chart(this.freeName('figures', drafted.id, 'svg'), drafted);
      figures.push(this.figure(chart, await seriesChart(chart), chart.values));
    }
    return figures.length > 0 ? markup`<div class="side-by-side">${figures}</div>` : null;
  }

  table(table: Table, decorate?: Decorate): Markup {
    const { name, title, forms } = this.keepTable(table, true, decorate);
    return markup`<figure class="card ${table.rows.length > HEAVY.rows && 'heavy'}" id="table-${name}">
<header><h3>${title}</h3>${tabs(TABLE_FORMS)}</header>
${forms}
${table.note && markup`<figcaption>${table.note}</figcaption>`}
</figure>`;
  }

  /** Keeps a table as files, and gives its three forms for the page. */
  private keepTable(drafted: Table, isShown: boolean, decorate?: Decorate) {
    const name = this.freeName('tables', drafted.id, 'md');
    const { table, origins } = this.layout.table(name, drafted);
    const [markdown, latex] = [toMarkdown(table), toLatex(table)];
    this.texts.set(`tables/${name}.md`, markdown).set(`tables/${name}.tex`, latex);
    const kinds = columnKinds(table);
    const rows = table.rows.map((cells, row) => {
      const content = cells.map((cell, column) => decorate?.(cell, origins[column] ?? '', row) ?? cellText(cell));
      return markup`<tr>${content.map((cell, column) => markup`<td class="${kinds[column]}">${cell}</td>`)}</tr>\n`;
    });
    const forms = markup`<div class="scrolls ${rows.length <= MOST_ROWS_IN_FULL && 'whole'}" data-form="Table" tabindex="0" ${!isShown && 'hidden'}><table>
<thead><tr>${table.columns.map((heading, column) => markup`<th class="${kinds[column]}">${heading}</th>`)}</tr></thead>
<tbody>${rows}</tbody></table></div>
<pre class="scrolls" data-form="Markdown" hidden>${markdown}</pre>
<pre class="scrolls" data-form="LaTeX" hidden>${latex}</pre>`;
    return { name, title: table.title, forms };
  }

  private freeName(folder: string, id: string, extension: string): string {
    const stem = fileStem(id);
    for (let attempt = 1; ; attempt++) {
      const name = attempt === 1 ? stem : `${stem}-${attempt}`;
      if (!this.texts.has(`${folder}/${name}.${extension}`)) return name;
    }
  }
}

function tabs(forms: readonly string[]): Markup {
  return markup`<button type="button" data-copy hidden>Copy</button><div class="tabs">${forms.map(
    (form, index) =>
      markup`<button type="button" data-show="${form}" aria-pressed="${String(index === 0)}">${form}</button>`,
  )}</div>`;
}
