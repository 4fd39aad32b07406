import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../orchestrator/installation.js';
import { type Content, Markup, markup } from './markup.js';

export interface Section {
  title: string;
  /** A section with nothing in it is left out. */
  content: Content[];
}

export interface Page {
  kind: 'Run' | 'Runs' | 'Sweep' | 'Study';
  title: string;
  verdict: Content;
  subtitle: string;
  /** What stands above the sections. */
  lead: Content;
  sections: Section[];
}

export type Tone = 'good' | 'bad' | 'doubtful' | 'neutral';

export function badge(tone: Tone, text: string): Markup {
  return markup`<span class="badge ${tone}">${text}</span>`;
}

export function statusBadge(status: string): Markup {
  return badge(status === 'passed' ? 'good' : status === 'interrupted' ? 'neutral' : 'bad', status);
}

export function callout(tone: Tone, title: string, lines: readonly Content[]): Markup | null {
  if (lines.length === 0) return null;
  const items = lines.map((line) => markup`<li>${line}</li>`);
  return markup`<aside class="callout ${tone}"><h3>${title}</h3><ul>${items}</ul></aside>`;
}

export interface Headline {
  name: string;
  value: string;
  detail: string | null;
  /** The id of the element that shows what the value counts. */
  anchor?: string | false;
}

export function headlines(items: readonly Headline[]): Markup {
  return markup`<dl class="headlines">${items.map(
    ({ name, value, detail, anchor }) =>
      markup`<div><dt>${name}</dt><dd><b>${anchor ? markup`<a href="#${anchor}">${value}</a>` : value}</b><small>${detail}</small></dd></div>`,
  )}</dl>`;
}

/** The whole report as one file. Its policy forbids every request, so it cannot come to depend on a network. */
export function renderPage({ kind, title, verdict, subtitle, lead, sections }: Page): string {
  const shown = sections.filter(({ content }) => content.flat().some(Boolean));
  const anchor = (section: Section) => section.title.toLowerCase().replace(/\W+/g, '-');
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${title} · ibctl</title>
<style>${asset('report/style.css')}</style>
</head>
<body>
<nav><div><b>ibctl</b><span>${kind} report</span>${shown.map((section) => markup`<a href="#${anchor(section)}">${section.title}</a>`)}</div></nav>
<main>
<header><h1>${title}</h1>${verdict}<p>${subtitle}</p></header>
${lead}
${shown.map((section) => markup`<section id="${anchor(section)}"><h2>${section.title}</h2>${section.content}</section>\n`)}
</main>
${script('exhibits')}
</body>
</html>
`.source;
}

/** One of the scripts in browser/, inlined. It runs once the whole page is read. */
export function script(name: 'exhibits' | 'replay'): Markup {
  return markup`<script type="module">${asset(`dist/report/browser/${name}.js`)}</script>`;
}

function asset(path: string): Markup {
  return new Markup(readFileSync(join(packageRoot, path), 'utf8'));
}
