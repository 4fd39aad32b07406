import type { NetworkState, Result } from '../../orchestrator/results/result.js';
import { groupBy } from '../../orchestrator/sweep/summary.js';
import { counted, duration } from '../quantities.js';
import { changesMade, eventName } from './events.js';
import { lastMilestoneMs, milestones, type Phase } from './phases.js';
import type { Frame } from './replay-data.js';

/** The state of each part of the drawing, by `partName`. */
export type States = ReadonlyMap<string, string>;

export type PartKind = 'switch' | 'controller' | 'link';

export function partName(kind: PartKind, name: string | number): string {
  return `${kind}:${name}`;
}

export interface Replay {
  frames: Frame[];
  opening: number;
}

/** All that decides the picture at one moment. */
interface Scene {
  network: NetworkState;
  phases: Map<string, Phase['phase']>;
  /** Added switches that are yet to be plugged in. */
  absent: Set<string>;
  /** Powered on again, and not yet settled. A result does not time the phases of a second boot. */
  restarting: string[];
  cutOff: string[];
}

interface Moment {
  atMs: number;
  caption: string;
  event?: string;
  apply?(scene: Scene): void;
}

/** The run as frames, each made of recorded times and states alone; nothing is interpolated. */
export function replayOf(result: Result): Replay {
  const bootstrapMs = Math.max(
    result.metrics.gbctMs ?? 0,
    lastMilestoneMs(result.switches.filter(({ added }) => !added)),
  );
  const later = [...switchMoments(result), bootstrapEnd(result, bootstrapMs), ...eventMoments(result)];
  const start: Moment = { atMs: 0, caption: 'No switch has been observed yet' };
  const moments = [start, ...later.sort((a, b) => a.atMs - b.atMs)];
  const opening = moments.findLastIndex(({ atMs }) => atMs <= bootstrapMs);

  // Events may come minutes apart, so only the bootstrap is to scale.
  const afterwards = moments.length - 1 - opening;
  const share = afterwards === 0 ? 100 : Math.max(30, 100 - 10 * afterwards);
  const position = (atMs: number, index: number) => {
    if (index > opening) return share + ((100 - share) * (index - opening)) / afterwards;
    return index === 0 ? 0 : 0.5 + (share - 0.5) * (bootstrapMs > 0 ? Math.max(0, atMs) / bootstrapMs : 1);
  };

  const scene = firstScene(result);
  let before: States = new Map();
  const frames = moments.map(({ atMs, caption, event, apply }, index): Frame => {
    apply?.(scene);
    const states = statesOf(scene, result);
    const changes = [...states].filter(([part, state]) => before.get(part) !== state);
    before = states;
    return { position: Number(position(atMs, index).toFixed(3)), time: duration(atMs), caption, event, changes };
  });
  return { frames, opening };
}

export function statesAt({ frames }: Replay, index: number): States {
  return new Map(frames.slice(0, index + 1).flatMap(({ changes }) => changes));
}

function firstScene({ network, switches }: Result): Scene {
  const { leader = null, tree = [] } = network.bootstrapped ?? {};
  const absent = switches.filter(({ added }) => added).map(({ name }) => name);
  return {
    network: { leader, tree, off: [], downLinks: [], silentLinks: [] },
    phases: new Map(),
    absent: new Set(absent),
    restarting: [],
    cutOff: [],
  };
}

function switchMoments({ switches }: Result): Moment[] {
  const all = switches.flatMap((one) => milestones(one).map((milestone) => ({ ...milestone, name: one.name })));
  // One frame for all that enter a phase at the same time.
  const together = groupBy(all, ({ atMs, phase }) => `${atMs} ${phase.phase}`);
  return [...together.values()].flatMap((group) =>
    group.slice(0, 1).map(({ atMs, name, phase }) => ({
      atMs,
      caption: `${name} ${phase.reached}${group.length > 1 ? `, like ${counted(group.length - 1, 'other')}` : ''}`,
      apply(scene: Scene) {
        for (const member of group) scene.phases.set(member.name, phase.phase);
      },
    })),
  );
}

function bootstrapEnd({ network, switches }: Result, atMs: number): Moment {
  if (network.bootstrapped) return { atMs, caption: 'The bootstrap is complete' };
  const ready = switches.filter(({ readyMs }) => readyMs !== null).length;
  return {
    atMs,
    caption: `The bootstrap did not converge: ${ready} of ${network.switches.length} switches got their rules`,
  };
}

/** An event strikes the old tree under the old leader; a second frame shows what the controllers made of it. */
function eventMoments(result: Result): Moment[] {
  return changesMade(result).flatMap((event) => {
    const { atMs, after, settledMs, cutOff, number } = event;
    const name = eventName(event);
    if (!after) return [{ atMs, event: number, caption: `${name}; the state after it was not recorded` }];
    const strike: Moment = {
      atMs,
      event: number,
      caption: name,
      apply(scene) {
        const { leader, tree, off } = scene.network;
        scene.restarting = off.filter((node) => !after.off.includes(node) && !scene.absent.has(node));
        // The first event to name an added switch is the one that plugs it in.
        for (const node of event.target.split(/,? /)) scene.absent.delete(node);
        scene.network = { ...after, leader, tree };
        scene.cutOff = cutOff;
      },
    };
    const settle: Moment = {
      atMs: atMs + (settledMs ?? 0),
      caption: settledMs === null ? `As last seen after ${name}` : `Settled ${duration(settledMs)} after ${name}`,
      apply(scene) {
        scene.network = { ...scene.network, leader: after.leader, tree: after.tree };
        scene.restarting = [];
      },
    };
    return [strike, settle];
  });
}

function statesOf(scene: Scene, { network }: Result): States {
  const { leader, off, downLinks, silentLinks } = scene.network;
  const tree = new Set(scene.network.tree);
  const switchState = (name: string) => {
    if (scene.absent.has(name)) return 'absent';
    if (off.includes(name)) return 'off';
    if (scene.cutOff.includes(name)) return 'cut-off';
    return scene.restarting.includes(name) ? 'unseen' : (scene.phases.get(name) ?? 'unseen');
  };
  const linkState = (ends: string[], link: number) => {
    if (ends.includes('absent')) return 'absent';
    if (downLinks.includes(link) || ends.includes('off')) return 'down';
    if (silentLinks.includes(link)) return 'silent';
    return tree.has(link) && ends.every((end) => end === 'ready') ? 'tree' : 'up';
  };
  const controllerState = (name: string) =>
    off.includes(name) ? 'off' : name === leader && !network.domains ? 'leader' : 'replica';
  return new Map([
    ...network.switches.map((name) => [partName('switch', name), switchState(name)] as const),
    ...network.links.map((ends, link) => [partName('link', link), linkState(ends.map(switchState), link)] as const),
    ...network.controllers.map(({ name }) => [partName('controller', name), controllerState(name)] as const),
  ]);
}
