import type { ReplayData, Route } from '../run/replay-data.js';

const FAULTY = ['down', 'silent', 'one-way', 'flapping', 'off'];
const PLAY_MS = 9000;

function byId<Kind extends HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

function element(tag: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text });
}

const data: ReplayData = JSON.parse(byId('replay-data').textContent ?? '');
const picture = document.querySelector('svg.network') as SVGSVGElement;
const parts = new Map(
  [...picture.querySelectorAll<SVGElement>('[data-part]')].map((part) => [part.dataset.part, part]),
);
const cursor = document.querySelector<SVGElement>('#figure-timeline .cursor');
const shownNames = new Map(data.names);
const slider = byId<HTMLInputElement>('replay');
// A run that did not converge, or whose controller is not ours, has no paths to choose from.
const [from, to] = ['path-from', 'path-to'].map((id) => document.querySelector<HTMLSelectElement>(`#${id}`));
let current = data.opening;
let animation: number | null = null;

function showFrame(index: number): void {
  const frame = data.frames[index];
  if (!frame) return;
  current = index;
  for (const [part, state] of new Map(data.frames.slice(0, index + 1).flatMap(({ changes }) => changes))) {
    const shape = parts.get(part);
    // Setting even the same state has the browser style the shape anew.
    if (shape && shape.dataset.state !== state) shape.dataset.state = state;
  }
  showTime(frame.atMs, frame.time);
  byId('replay-caption').textContent = frame.caption;
  slider.ariaValueText = `${frame.time}: ${frame.caption}`;
  showPaths();
}

function showPosition(position: number): void {
  const index = data.frames.findLastIndex((frame) => frame.position <= position);
  if (index !== current) showFrame(index);
  const [frame, next] = [data.frames[index], data.frames[index + 1]];
  if (!frame || !next) return;
  const atMs = frame.atMs + ((next.atMs - frame.atMs) * (position - frame.position)) / (next.position - frame.position);
  showTime(atMs, Math.abs(atMs) < 999.5 ? `${Math.round(atMs)} ms` : `${(atMs / 1000).toFixed(2)} s`);
}

/** The timeline is of the bootstrap, so its cursor leaves it afterwards. */
function showTime(atMs: number, text: string): void {
  byId('replay-time').textContent = text;
  if (!cursor) return;
  const { from: first, to: last, width } = cursor.dataset;
  const share = (atMs - Number(first)) / (Number(last) - Number(first));
  for (const end of ['x1', 'x2']) cursor.setAttribute(end, String(share * Number(width)));
  cursor.setAttribute('visibility', share >= 0 && share <= 1 ? 'visible' : 'hidden');
}

function goTo(index: number): void {
  pause();
  showFrame(index);
  slider.valueAsNumber = data.frames[current]?.position ?? 0;
}

function play(): void {
  const resumes = current !== data.opening && current < data.frames.length - 1;
  const [startPosition, startMs] = [resumes ? slider.valueAsNumber : 0, performance.now()];
  const advance = () => {
    slider.valueAsNumber = Math.min(100, startPosition + (100 * (performance.now() - startMs)) / PLAY_MS);
    showPosition(slider.valueAsNumber);
    if (slider.valueAsNumber < 100) animation = requestAnimationFrame(advance);
    else pause();
  };
  byId('play').textContent = 'Pause';
  advance();
}

function pause(): void {
  if (animation !== null) cancelAnimationFrame(animation);
  animation = null;
  byId('play').textContent = 'Play';
}

/** Each pair of controllers may be listed one way only. */
function routeBetween(start: string, end: string): Route | undefined {
  const listed = (one: string, other: string) => data.routes.find((route) => route.from === one && route.to === other);
  const back = listed(end, start);
  return (
    listed(start, end) ??
    (back && { ...back, from: start, to: end, paths: back.paths.map((path) => path.toReversed()) })
  );
}

function showPaths(): void {
  if (!from || !to) return;
  const shown = routeBetween(from.value, to.value);
  const items = [...picture.querySelectorAll('.graph .band')].flatMap((band, slot) => {
    const links = shown?.paths[slot];
    band.setAttribute('d', links?.map((link) => parts.get(`link:${link}`)?.getAttribute('d')).join('') ?? '');
    if (!shown || !links) return [];
    const used = [`controller:${shown.from}`, `controller:${shown.to}`, ...links.map((link) => `link:${link}`)];
    const broken = used.some((part) => FAULTY.includes(parts.get(part)?.dataset.state ?? ''));
    band.setAttribute('opacity', broken || current < data.opening ? '0.25' : '1');
    const item = document.createElement('li');
    item.style.borderColor = getComputedStyle(band).stroke;
    const length = `${links.length} ${links.length === 1 ? 'link' : 'links'}`;
    item.append(element('b', `Path ${slot + 1}`), ` ${length} `, broken ? element('em', 'broken') : '');
    const nodes = nodesAlong(shown.from, links, shown.to).map((name) => shownNames.get(name) ?? name);
    item.append(element('div', nodes.join('\u00a0→ ')));
    return [item];
  });
  byId('path-list').replaceChildren(...items);
  byId('path-sharing').textContent = shown?.description ?? '';
  for (const node of picture.querySelectorAll<SVGElement>('[data-switch]')) {
    node.classList.toggle('chosen', node.dataset.switch === from.value);
  }
}

function nodesAlong(start: string, links: number[], end: string): string[] {
  const attachedTo = new Map(data.attachments).get(start);
  const nodes = attachedTo ? [start, attachedTo] : [start];
  for (const link of links) nodes.push(data.links[link]?.find((name) => name !== nodes.at(-1)) ?? '');
  return [...nodes, end];
}

function toggleZoom(button: HTMLElement): void {
  const zoomed = picture.parentElement?.classList.toggle('zoomed');
  button.ariaPressed = String(zoomed);
  picture.style.width = zoomed ? `${picture.width.baseVal.value * Number(button.dataset.factor)}px` : '';
  picture.querySelector('.chosen')?.scrollIntoView({ block: 'nearest', inline: 'center' });
}

slider.addEventListener('input', () => {
  pause();
  showPosition(slider.valueAsNumber);
});
slider.addEventListener('keydown', (event) => {
  const step = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
  if (!step) return;
  event.preventDefault();
  goTo(current + step);
});
byId('play').addEventListener('click', () => (animation === null ? play() : pause()));
byId('previous').addEventListener('click', () => goTo(current - 1));
byId('next').addEventListener('click', () => goTo(current + 1));
document.getElementById('zoom')?.addEventListener('click', () => toggleZoom(byId('zoom')));
for (const choice of [from, to]) choice?.addEventListener('change', showPaths);
for (const mark of document.querySelectorAll<HTMLElement>('[data-event]')) {
  mark.addEventListener('click', () => goTo(data.frames.findIndex(({ event }) => event === mark.dataset.event)));
}
for (const node of picture.querySelectorAll<SVGElement>('[data-switch]')) {
  node.addEventListener('click', () => {
    if (from) from.value = node.dataset.switch ?? '';
    showPaths();
  });
}
showFrame(data.opening);
