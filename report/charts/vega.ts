import * as vega from 'vega';
import { type Config, compile, type TopLevelSpec } from 'vega-lite';
import { Markup, printable } from '../markup.js';
import { FONT, INK } from '../palette.js';

const text = { labelFontSize: 11, titleFontSize: 12, labelColor: INK, titleColor: INK, titleFontWeight: 400 } as const;

const PRINT_STYLE: Config = {
  font: FONT,
  background: 'white',
  padding: 8,
  aria: false,
  view: { stroke: null },
  axis: { ...text, domainColor: INK, tickColor: INK, gridColor: '#e4e7eb', titlePadding: 8, labelLimit: 220 },
  legend: { ...text, orient: 'top', title: null, labelLimit: 420, columnPadding: 16, rowPadding: 4, offset: 12 },
};

// Without a canvas Vega takes each character for 0.8 em, which leaves wide gaps. This fits the widest fallback font.
const textMetrics: { width(item: { fontSize?: number }, text: unknown): number } = Reflect.get(vega, 'textMetrics');
textMetrics.width = (item, text) => 0.6 * (item.fontSize ?? 11) * String(text ?? '').length;

/** `definitions` are SVG elements that the chart refers to, such as fill patterns. */
export async function renderSvg(spec: TopLevelSpec, definitions?: Markup): Promise<Markup> {
  const view = new vega.View(vega.parse(compile(spec, { config: PRINT_STYLE }).spec), { renderer: 'none' });
  try {
    const svg = printable(await view.toSVG());
    return new Markup(definitions ? svg.replace(/<\/svg>$/, () => `<defs>${definitions.source}</defs></svg>`) : svg);
  } finally {
    view.finalize();
  }
}
