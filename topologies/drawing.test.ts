import { XMLValidator } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { toDot, toSvg } from './drawing.js';
import { decodeEntities } from './formats/entities.js';
import { drawingGeometry } from './geometry.js';
import { graphOf } from './sample-graphs.fixture.js';

const awkward = {
  name: '<a>&"',
  ...graphOf('1-2 2-1 2-3 3-4'),
  labels: { S1: '<b>&amp;', S2: '=1+1', S3: 'say "hi" \\N\\', S4: 'a\u001b[2J\nb' },
  notes: ['</svg>\n}'],
};

test('labels stay text in SVG', () => {
  const svg = toSvg(awkward);
  expect(XMLValidator.validate(svg)).toBe(true);
  const texts = [...svg.matchAll(/<text[^>]*>([^<]*)<\/text>/g)].map(([, text]) => decodeEntities(text));
  expect(texts).toEqual(
    expect.arrayContaining(['<b>&amp;', '=1+1', 'say "hi" \\N\\', 'a\\u001b[2J\\u000ab', '</svg>']),
  );
});

test('labels stay text in DOT, and parallel links stay', () => {
  expect(toDot(awkward)).toBe(String.raw`// </svg>\u000a}
graph "<a>&amp;\"" {
  S1 [label="S1\n<b>&amp;amp;"];
  S2 [label="S2\n=1+1"];
  S3 [label="S3\nsay \"hi\" \\N\\"];
  S4 [label="S4\na\\u001b[2J\\u000ab"];
  S1 -- S2;
  S2 -- S1;
  S2 -- S3;
  S3 -- S4;
}
`);
});

test('parallel links bow to opposite sides, whichever way they are listed', () => {
  const { points, linkPaths } = drawingGeometry(graphOf('1-2 2-1'));
  const [above, below] = linkPaths.map((path) => Number(/Q\S+ (\S+)/.exec(path)[1]) - points.get('S1').y);
  expect(above).toBeLessThan(0);
  expect(below).toBe(-above);
});
