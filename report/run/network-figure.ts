import type { Result, RouteResult } from '../../orchestrator/results/result.js';
import { canvasFor } from '../drawing/canvas.js';
import { channelLayer, domainLayer } from '../drawing/domain-layers.js';
import { drawLayers } from '../drawing/drawing.js';
import { controllerLayer, hasCaptions, pathLayer, type Subject, switchLayer } from '../drawing/layers.js';
import { arrowLayer, linkLayer, linkSettingsLayer } from '../drawing/link-layers.js';
import type { Exhibits } from '../exhibits.js';
import { jsonScript, type Markup, markup } from '../markup.js';
import { namesOf } from '../names.js';
import { script } from '../page.js';
import { linkHistory } from './links.js';
import { channelRoutes } from './peering.js';
import { type Replay, replayOf, statesAt } from './replay.js';
import type { ReplayData, Route } from './replay-data.js';

const MOST_MARKS = 60;

/** The drawing with its replay and its choice of paths. The file, and the page without scripts, show the opening frame. */
export function networkFigure(result: Result, exhibits: Exhibits): Markup | null {
  const channels = channelRoutes(result.network);
  const network = { ...result.network, routes: [...result.network.routes, ...channels] };
  if (network.switches.length === 0) return null;
  const names = namesOf(result);
  const replay = replayOf(result);
  const seen = new Set(
    replay.frames.flatMap(({ changes }) => changes.map(([part, state]) => `${part.split(':')[0]} ${state}`)),
  );
  const subject: Subject = {
    canvas: canvasFor(network, hasCaptions(network, names)),
    network,
    names,
    states: statesAt(replay, replay.opening),
    history: linkHistory(result),
    occurs: (kind, state) => seen.has(`${kind} ${state}`),
  };
  const route = channels[0] ?? openingRoute(result);
  const layers = [
    domainLayer(subject),
    pathLayer(subject, route?.paths ?? []),
    channelLayer(subject),
    linkLayer(subject),
    linkSettingsLayer(subject),
    arrowLayer(subject),
    controllerLayer(subject),
    switchLayer(subject, route?.from),
  ];
  const svg = drawLayers(subject.canvas, layers);
  const { time, caption } = replay.frames[replay.opening] ?? {};
  const file = drawLayers(subject.canvas, layers, `${time}: ${caption}`);
  const data: ReplayData = {
    ...replay,
    routes: network.routes.map(described),
    links: network.links,
    names: network.switches.flatMap((name) => (names.of(name) === name ? [] : [[name, names.of(name)]])),
    attachments: network.controllers.map((controller) => [controller.name, controller.switch]),
  };
  const zoom = subject.canvas.pixel > 1.3 && subject.canvas.pixel;
  return markup`<figure class="card" id="figure-topology">
<header><h3>Topology${route && ' and control paths'}</h3>${zoom && markup`<button type="button" id="zoom" data-factor="${zoom}" aria-pressed="false">Zoom in</button>`}${exhibits.keepFigure('topology', file)}</header>
<div class="stage"><div class="picture" role="img" aria-label="The topology">${svg}</div>${route && pathChoice(subject, route)}</div>
${player(replay)}${jsonScript('replay-data', data)}${script('replay')}
</figure>`;
}

/** The route to the leader with the most to show: the most paths, and the longest of the shortest. */
function openingRoute({ network: { routes, switches, bootstrapped } }: Result): RouteResult | undefined {
  const isSwitch = new Set(switches);
  const toLeader = routes.filter(({ from, to }) => to === bootstrapped?.leader && isSwitch.has(from));
  const shortest = ({ paths }: RouteResult) => paths[0]?.length ?? 0;
  return toLeader.sort((a, b) => b.paths.length - a.paths.length || shortest(b) - shortest(a))[0] ?? routes[0];
}

const SHARING: Record<RouteResult['disjoint'], string> = {
  switches: 'The paths share no link, and no switch between their ends.',
  links: 'The paths share no link, but they do share a switch.',
  partly: 'The topology has too few disjoint paths here.',
};

function described({ from, to, paths, disjoint, description = '' }: RouteResult & { description?: string }): Route {
  return { from, to, paths, description: paths.length > 1 || disjoint === 'partly' ? SHARING[disjoint] : description };
}

function pathChoice({ network, names }: Subject, opening: RouteResult): Markup {
  const controllers = network.controllers.map(({ name }) => name);
  // A route between two controllers can be read from either end.
  const starts = new Set(network.routes.flatMap(({ from, to }) => (controllers.includes(from) ? [from, to] : from)));
  const options = (nodes: string[], chosen: string) =>
    nodes.map((name) => markup`<option value="${name}" ${name === chosen && 'selected'}>${names.of(name)}</option>`);
  const sources = [...network.switches, ...controllers].filter((name) => starts.has(name));
  return markup`<aside class="paths">
<div class="choice">
<label>From<select id="path-from" autocomplete="off">${options(sources, opening.from)}<option value="">None</option></select></label>
<label>To<select id="path-to" autocomplete="off">${options(controllers, opening.to)}</select></label>
</div>
<ol id="path-list"></ol><p id="path-sharing"></p>
<p class="hint">Click a switch to choose it. Paths are shown as they were at the end of the bootstrap.</p>
</aside>`;
}

function player({ frames, opening }: Replay): Markup {
  const strikes = frames.filter(({ event }) => event);
  const marks = strikes.length > MOST_MARKS ? [] : strikes;
  const { position, time, caption } = frames[opening] ?? {};
  return markup`<div class="player">
<button type="button" id="play">Play</button>
<button type="button" id="previous" aria-label="Previous step">‹</button><button type="button" id="next" aria-label="Next step">›</button>
<div class="track">
<div class="marks"><span style="width:${position}%">Bootstrap</span>${marks.map(
    (frame) => markup`<i style="left:${frame.position}%" data-event="${frame.event}" title="${frame.caption}"></i>`,
  )}</div>
<input type="range" id="replay" min="0" max="100" step="any" value="${position}" aria-label="Replay" autocomplete="off">
</div>
<p data-caption><b id="replay-time">${time}</b><span id="replay-caption">${caption}</span></p>
</div>`;
}
