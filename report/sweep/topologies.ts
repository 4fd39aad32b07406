import type { Result } from '../../orchestrator/results/result.js';
import type { SweepRun } from '../../orchestrator/sweep/sweep-result.js';
import { groupBy } from '../../protocols/group-by.js';
import { canvasFor } from '../drawing/canvas.js';
import { domainLayer } from '../drawing/domain-layers.js';
import { drawLayers } from '../drawing/drawing.js';
import { withInlineStyles } from '../drawing/inline-styles.js';
import { controllerLayer, hasCaptions, type Subject, switchLayer } from '../drawing/layers.js';
import { linkLayer, linkSettingsLayer } from '../drawing/link-layers.js';
import type { Exhibits } from '../exhibits.js';
import { type Markup, markup } from '../markup.js';
import { sentences } from '../metric-columns.js';
import { namesOf } from '../names.js';
import { counted } from '../quantities.js';
import { Scene } from '../run/scene.js';

const MOST_DRAWN = 8;
const HALF_PAGE = { width: 440, height: 260 };

/** Each wiring that the runs had, once. */
export function topologyFigures(runs: readonly SweepRun[], exhibits: Exhibits): Markup | null {
  const wired = runs.filter(({ result }) => result.network.switches.length > 0);
  const wirings = [
    ...groupBy(wired, ({ result: { network } }) => JSON.stringify([network.switches, network.links])).values(),
  ];
  if (wirings.length === 0) return null;
  const figures = wirings.slice(0, MOST_DRAWN).map((alike, index) => {
    const [{ result }] = alike;
    const agree = (field: 'controllers' | 'linkSettings' | 'domains') =>
      new Set(alike.map((run) => JSON.stringify(run.result.network[field]))).size === 1;
    const [sameControllers, sameLinks] = [agree('controllers') && agree('domains'), agree('linkSettings')];
    const network = {
      ...result.network,
      ...(!sameControllers && { controllers: [], domains: undefined }),
      ...(!sameLinks && { linkSettings: undefined }),
    };
    const names = new Set(alike.flatMap((run) => run.values.topology ?? []));
    const note = sentences(
      `${counted(network.switches.length, 'switch', 'switches')} and ${counted(network.links.length, 'link')}, in ${counted(alike.length, 'run')}.`,
      !sameControllers && 'The controllers differ between runs, and are not drawn.',
      !sameLinks && 'The links’ settings differ between runs.',
    );
    const caption = { id: `topology-${index + 1}`, title: [...names].join(', ') || 'Topology', note };
    return exhibits.figure(caption, drawWiring({ ...result, network }));
  });
  const more =
    wirings.length > MOST_DRAWN &&
    markup`<p class="empty">These are the first ${MOST_DRAWN} of ${wirings.length} topologies. A run’s own report draws its own.</p>`;
  return markup`<div class="side-by-side">${figures}</div>${more}`;
}

function drawWiring(result: Result): Markup {
  const { network } = result;
  const names = namesOf(result);
  const scene = new Scene(result);
  scene.state = { ...scene.state, tree: [] };
  scene.enter('ready', network.switches);
  const states = new Map(scene.allStates());
  const hasAdded = [...states.values()].includes('absent');
  const subject: Subject = {
    canvas: canvasFor(network, hasCaptions(network, names), HALF_PAGE),
    network,
    names,
    states,
    occurs: (_, state) => (state === 'replica' && network.controllers.length > 0) || (state === 'absent' && hasAdded),
  };
  const layers = [domainLayer, linkLayer, linkSettingsLayer, controllerLayer].map((layer) => layer(subject));
  return withInlineStyles(drawLayers(subject.canvas, [...layers, switchLayer(subject, undefined)]));
}
