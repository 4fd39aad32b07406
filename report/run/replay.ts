import type { EventResult, Result } from '../../orchestrator/results/result.js';
import { resolutionOf } from '../../orchestrator/sweep/resolution.js';
import { groupBy } from '../../protocols/group-by.js';
import { namesOf } from '../names.js';
import { counted, duration } from '../quantities.js';
import { changesMade, eventName } from './events.js';
import { linkRemarks, linksStruck } from './links.js';
import { isTimedFromOutside, lastMilestoneMs, milestones } from './phases.js';
import type { Frame } from './replay-data.js';
import { type PartState, Scene } from './scene.js';

/** The state of each part of the drawing, by `partName`. */
export type States = ReadonlyMap<string, string>;

export interface Replay {
  frames: Frame[];
  opening: number;
}

interface Moment {
  atMs: number;
  caption: string;
  event?: string;
  /** Changes the scene, and gives the parts that may differ now. */
  apply?(scene: Scene): PartState[];
}

/** The run as frames, each made of recorded times and states alone; nothing is interpolated. */
export function replayOf(result: Result): Replay {
  const bootstrapMs = Math.max(
    result.metrics.gbctMs ?? 0,
    lastMilestoneMs(result.switches.filter(({ added }) => !added)),
  );
  const later = [
    ...firstLead(result),
    ...switchMoments(result),
    bootstrapEnd(result, bootstrapMs),
    ...eventMoments(result),
  ];
  const caption = isTimedFromOutside(result) ? 'The controllers start' : 'No switch has been observed yet';
  const start: Moment = { atMs: 0, caption, apply: (scene) => scene.allStates() };
  const moments = [start, ...later.sort((a, b) => a.atMs - b.atMs)];
  const opening = moments.findLastIndex(({ atMs }) => atMs <= bootstrapMs);

  // Events may come minutes apart, so only the bootstrap is to scale.
  const afterwards = moments.length - 1 - opening;
  const share = afterwards === 0 ? 100 : Math.max(30, 100 - 10 * afterwards);
  const position = (atMs: number, index: number) => {
    if (index > opening) return share + ((100 - share) * (index - opening)) / afterwards;
    return index === 0 ? 0 : 0.5 + (share - 0.5) * (bootstrapMs > 0 ? Math.max(0, atMs) / bootstrapMs : 1);
  };

  const scene = new Scene(result);
  const states = new Map<string, string>();
  const frames = moments.map(({ atMs, caption, event, apply }, index): Frame => {
    const changes = [...new Map(apply?.(scene))].filter(([part, state]) => states.get(part) !== state);
    for (const [part, state] of changes) states.set(part, state);
    return { position: Number(position(atMs, index).toFixed(3)), atMs, time: duration(atMs), caption, event, changes };
  });
  return { frames, opening };
}

export function statesAt({ frames }: Replay, index: number): States {
  return new Map(frames.slice(0, index + 1).flatMap(({ changes }) => changes));
}

/**
 * A result does not time the election, and any replica may observe a switch. Only a leader takes one further, so that is
 * when it is first known to lead. Hops count from it.
 */
function firstLead({ network, switches }: Result): Moment[] {
  const last = network.bootstrapped?.leader;
  const served = switches.flatMap(milestones).filter(({ phase }) => phase.phase !== 'observed');
  if (!last || network.domains || served.length === 0) return [];
  const homes = switches.filter(({ hops }) => hops === 1).map(({ name }) => name);
  const candidates = network.controllers.filter((one) => homes.includes(one.switch)).map(({ name }) => name);
  const leader = candidates.includes(last) ? last : (candidates[0] ?? last);
  const atMs = Math.min(...served.map((milestone) => milestone.atMs));
  return [{ atMs, caption: `${leader} has been elected by now`, apply: (scene) => scene.lead(leader) }];
}

function switchMoments(result: Result): Moment[] {
  const all = result.switches.flatMap((one) => milestones(one).map((milestone) => ({ ...milestone, name: one.name })));
  // One frame for all that enter a phase at the same time.
  const together = groupBy(all, ({ atMs, phase }) => `${atMs} ${phase.phase}`);
  return [...together.values()].map((group) => {
    const [{ atMs, name, phase }] = group;
    const others = group.length > 1 ? `, like ${counted(group.length - 1, 'other')}` : '';
    const members = group.map((member) => member.name);
    return {
      atMs,
      caption: `${namesOf(result).of(name)} ${phase.reached}${others}`,
      apply: (scene) => scene.enter(phase.phase, members),
    };
  });
}

function bootstrapEnd({ network, switches }: Result, atMs: number): Moment {
  const { bootstrapped } = network;
  if (bootstrapped)
    return { atMs, caption: 'The bootstrap is complete', apply: (scene) => scene.lead(bootstrapped.leader) };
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
    const name = eventName(result, event);
    if (!after) return [{ atMs, event: number, caption: `${name}; the state after it was not recorded` }];
    const strike: Moment = {
      atMs,
      event: number,
      caption: [name, ...linkRemarks(result, event), ...outageRemarks(event)].join('; '),
      apply(scene) {
        const { leader, tree, off, pluggedLinks = Infinity } = scene.state;
        const links = [...result.network.links.keys()];
        scene.newestLinks = event.kind === 'add-switch' ? [] : links.slice(pluggedLinks, after.pluggedLinks);
        for (const link of scene.newestLinks) scene.addedLinks.add(link);
        scene.restarting = off.filter((node) => !after.off.includes(node) && !scene.absent.has(node));
        // The first event to name an added switch is the one that plugs it in.
        for (const node of event.target.split(/,? /)) scene.absent.delete(node);
        scene.state = { ...after, leader, tree };
        scene.cutOff = cutOff;
        scene.flapping = linksStruck(result.network, event, 'link-flap');
        return scene.allStates();
      },
    };
    const settle: Moment = {
      atMs: atMs + (settledMs ?? 0),
      caption: settledMs === null ? `As last seen after ${name}` : `Settled ${duration(settledMs)} after ${name}`,
      apply(scene) {
        scene.state = { ...scene.state, leader: after.leader, tree: after.tree };
        scene.restarting = [];
        scene.flapping = [];
        return scene.allStates();
      },
    };
    return [strike, ...failover(event, settle.atMs), settle];
  });
}

function failover({ atMs, leaderFailoverMs, after }: EventResult & { atMs: number }, settledAtMs: number): Moment[] {
  const leader = after?.leader;
  if (!leader || leaderFailoverMs === null || atMs + leaderFailoverMs > settledAtMs) return [];
  const caption = `${leader} leads, after ${duration(leaderFailoverMs)}`;
  return [{ atMs: atMs + leaderFailoverMs, caption, apply: (scene) => scene.lead(leader) }];
}

function outageRemarks(event: EventResult): string[] {
  const { outageMs, dataOutageMs } = event;
  const resolution = resolutionOf([event]);
  const probes = resolution ? ` (probes every ${resolution.intervalMs} ms)` : '';
  return [
    ...(outageMs === null
      ? []
      : [`${outageMs > 0 ? `control outage ${duration(outageMs)}` : 'no control outage'}${probes}`]),
    ...(dataOutageMs === null ? [] : [dataOutageMs > 0 ? `data outage ${duration(dataOutageMs)}` : 'no data outage']),
  ];
}
