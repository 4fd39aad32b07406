import { bounds } from '../../topologies/layout.js';
import { Markup, markup } from '../markup.js';
import { FONT, INK } from '../palette.js';
import type { Canvas } from './canvas.js';

/** One kind of thing in the drawing. To draw something new, write a layer and add it to the list in `networkFigure`. */
export interface Layer {
  shapes: Markup | Markup[];
  /** CSS. What is in the picture and not in the legend lies within `.graph`, where a pixel is `canvas.pixel` long. */
  style: string;
  legend: LegendEntry[];
}

export interface LegendEntry {
  name: string;
  /** Centred on the origin, and up to 24 by 16 pixels. */
  symbol: Markup;
}

const LEGEND_ROW = 22;
const CAPTION_ROW = 18;
const PADDING = 40;

/** A picture that stands alone: the layers from the bottom up, and their legend and any caption below. */
export function drawLayers(canvas: Canvas, layers: readonly Layer[], caption = ''): Markup {
  const { pixel } = canvas;
  const box = bounds([...canvas.points.values()]);
  const width = Math.round(Math.max(canvas.room.width, box.width / pixel + 2 * PADDING));
  const pictureHeight = Math.round(box.height / pixel + 2 * PADDING + 6);
  const key = legend(
    layers.toReversed().map((layer) => layer.legend),
    width,
  );
  const lines = caption.match(new RegExp(`\\S.{0,${Math.floor(width / 7)}}(?=\\s|$)|\\S+`, 'g')) ?? [];
  const height = pictureHeight + key.height + lines.length * CAPTION_ROW;
  const shift = `${(width - box.width / pixel) / 2} ${PADDING}`;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" class="network" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${FONT}" font-size="11" fill="${INK}">
<style>${new Markup(layers.map(({ style }) => style).join('\n'))}</style>
<rect width="100%" height="100%" fill="white"/>
<g class="graph" transform="translate(${shift}) scale(${1 / pixel}) translate(${-box.left} ${-box.top})" text-anchor="middle">
${layers.map(({ shapes }) => markup`<g>${shapes}</g>\n`)}</g>
<g transform="translate(0 ${pictureHeight})">${key.shapes}</g>
${lines.map((line, row) => markup`<text x="${width / 2}" y="${height - (lines.length - row) * CAPTION_ROW + 10}" font-size="12" text-anchor="middle">${line}</text>`)}
</svg>`;
}

/** Entries flow into centred rows, and those of one layer stay in one row if they fit. */
function legend(groups: LegendEntry[][], width: number): { shapes: Markup[]; height: number } {
  const widthOf = (entries: LegendEntry[]) => entries.reduce((sum, { name }) => sum + 42 + name.length * 6, 0);
  const rows: { width: number; shapes: Markup[] }[] = [];
  for (const group of groups) {
    for (const entry of group) {
      let row = rows.at(-1);
      if (!row || row.width + widthOf(entry === group[0] ? group : [entry]) > width) {
        row = { width: 0, shapes: [] };
        rows.push(row);
      }
      const { name, symbol } = entry;
      row.shapes.push(
        markup`<g transform="translate(${row.width + 16})">${symbol}<text x="16" y="4">${name}</text></g>`,
      );
      row.width += widthOf([entry]);
    }
  }
  return {
    shapes: rows.map(
      (row, index) =>
        markup`<g transform="translate(${(width - row.width) / 2} ${(index + 0.5) * LEGEND_ROW})">${row.shapes}</g>`,
    ),
    height: rows.length * LEGEND_ROW + 8,
  };
}
