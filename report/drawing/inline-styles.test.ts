import { expect, it } from 'vitest';
import { markup } from '../markup.js';
import { withInlineStyles } from './inline-styles.js';

it('gives each element the rules that select it, the most specific last', () => {
  const svg = markup`<svg class="a"><style>.a .b[data-state=on] path { fill: red } .a path, text { fill: blue }</style>
<g class="b c" data-state="on"><g><path id="on"/></g></g><g class="b"><path id="off"/></g><text>${'<&>'}</text></svg>`;
  const { source } = withInlineStyles(svg);
  expect(source).toContain('<path id="on" style="fill: blue;fill: red">');
  expect(source).toContain('<path id="off" style="fill: blue">');
  expect(source).toContain('<text style="fill: blue">&#60;&#38;&#62;</text>');
  expect(source).not.toContain('<style>');
});

it('refuses a selector that it would misread', () => {
  expect(() => withInlineStyles(markup`<svg><style>g > path { fill: red }</style></svg>`)).toThrow('g > path');
});
