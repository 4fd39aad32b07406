// As much of GitHub's Markdown as the manual uses: # headings, fenced code, code spans and links.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

const FENCED = /^( *)```(.*)\n([\s\S]*?)^ *```$/gm;
const CODE_SPAN = /`[^`]+`/g;

export const read = (path: string) => readFileSync(ROOT + path, 'utf8');

const withoutFences = (text: string) => text.replace(FENCED, '');

export const codeSpans = (text: string) =>
  [...withoutFences(text).matchAll(CODE_SPAN)].map(([span]) => span.slice(1, -1));

/** `savedAs` is the file that the sentence before the block names, as in "Save this as `plant.csv`:". */
export function codeBlocks(text: string) {
  return [...text.matchAll(FENCED)].map(({ 1: indent, 2: info = '', 3: code = '', index }) => ({
    info: info.trim(),
    code: code.replace(new RegExp(`^${indent}`, 'gm'), ''),
    line: text.slice(0, index).split('\n').length,
    savedAs: /\bas\s+`([\w./-]+\.\w+)`[^`]{0,80}:\s*$/.exec(text.slice(Math.max(0, index - 200), index))?.[1],
  }));
}

/** Each heading, with GitHub's anchor for it and the text up to the next heading of its level or a higher one. */
export function sections(text: string) {
  const prose = withoutFences(text);
  const headings = [...prose.matchAll(/^(#+) (.+)$/gm)];
  const seen = new Map<string, number>();
  return headings.map(({ 1: marks = '', 2: heading = '', index }, position) => {
    const slug = heading
      .replace(/\]\([^)]*\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-');
    const earlier = seen.get(slug) ?? 0;
    seen.set(slug, earlier + 1);
    const next = headings.slice(position + 1).find(({ 1: other = '' }) => other.length <= marks.length);
    return { heading, anchor: earlier ? `${slug}-${earlier}` : slug, text: prose.slice(index, next?.index) };
  });
}

/** The links in `text` that stay in the repository, with paths from its root. `page` is where the text stands. */
export function localLinks(page: string, text: string) {
  const prose = withoutFences(text).replace(CODE_SPAN, '');
  return [...prose.matchAll(/\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)|(?:src|href)="([^"]+)"/gm)]
    .map(([, inline, defined, html]) => inline ?? defined ?? html ?? '')
    .filter((written) => !/^[a-z]+:/.test(written))
    .map((written) => {
      const [file, anchor] = decodeURI(written).split('#');
      return { written, anchor, path: file ? posix.join(posix.dirname(page), file) : page };
    });
}
