import { createRequire } from 'node:module';
import { buffer } from 'node:stream/consumers';
import drawSvg from '@pdfmake/svg-to-pdfkit';
import PDFDocument from 'pdfkit';
import { withInlineStyles } from './drawing/inline-styles.js';
import type { Markup } from './markup.js';

const POINTS_PER_PIXEL = 0.75;
/** The same figure makes the same file. */
const FIXED_TIME = new Date(0);

/** Publishers want fonts embedded. This one is about as wide as Helvetica, and has Greek and Cyrillic too. */
function fontFile(bold: boolean): string {
  return createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/DejaVuSansCondensed${bold ? '-Bold' : ''}.ttf`);
}

/** One page of the figure's own size, with its shapes as vectors and its text as text. */
export function toPdf(svg: Markup): Promise<Buffer> {
  const size = ['width', 'height'].map(
    (side) => POINTS_PER_PIXEL * Number(svg.source.match(new RegExp(` ${side}="([\\d.]+)"`))?.[1]),
  );
  const info = { Creator: 'ibctl', CreationDate: FIXED_TIME };
  const document = new PDFDocument({ size, margin: 0, font: fontFile(false), info });
  drawSvg(document, withInlineStyles(svg).source, 0, 0, { fontCallback: (_, bold) => fontFile(bold) });
  document.end();
  return buffer(document);
}
