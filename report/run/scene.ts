import type { NetworkResult, NetworkState, Result } from '../../orchestrator/results/result.js';
import { type LinkHistory, linkHistory, newSettingsText } from './links.js';
import type { Phase } from './phases.js';

export type PartKind = 'switch' | 'controller' | 'link' | 'setting' | 'arrow';
export type PartState = [part: string, state: string];

export function partName(kind: PartKind, name: string | number): string {
  return `${kind}:${name}`;
}

/** All that decides the picture at one moment. */
export class Scene {
  state: NetworkState;
  /** Added switches that are yet to be plugged in. */
  readonly absent: Set<string>;
  /** Powered on again, and not yet settled. A result does not time the phases of a second boot. */
  restarting: string[] = [];
  cutOff: string[] = [];
  flapping: number[] = [];
  /** Plugged in by the latest event, and by any. The first stand out even if the tree takes them. */
  newestLinks: number[] = [];
  readonly addedLinks = new Set<number>();
  private readonly history: LinkHistory;
  private readonly phases = new Map<string, Phase['phase']>();
  private readonly network: NetworkResult;
  private readonly linksAt = new Map<string, number[]>();
  private tree = new Set<number>();

  constructor(result: Result) {
    const { network, switches } = result;
    const { tree = [], pluggedLinks } = network.bootstrapped ?? {};
    this.network = network;
    this.history = linkHistory(result);
    this.state = { leader: null, tree, pluggedLinks, off: [], downLinks: [], silentLinks: [] };
    this.absent = new Set(switches.filter(({ added }) => added).map(({ name }) => name));
    for (const name of network.switches) this.linksAt.set(name, []);
    for (const [link, ends] of network.links.entries()) for (const end of ends) this.linksAt.get(end)?.push(link);
  }

  /** Gives only the parts that it can have changed, since a large network has thousands of such steps. */
  enter(phase: Phase['phase'], switches: readonly string[]): PartState[] {
    for (const name of switches) this.phases.set(name, phase);
    return this.statesOf(
      switches,
      switches.flatMap((name) => this.linksAt.get(name) ?? []),
    );
  }

  lead(leader: string | null): PartState[] {
    this.state = { ...this.state, leader };
    return this.allStates();
  }

  allStates(): PartState[] {
    const { switches, links, controllers } = this.network;
    this.tree = new Set(this.state.tree);
    return [
      ...this.statesOf(switches, [...links.keys()]),
      ...controllers.map(({ name }): PartState => [partName('controller', name), this.controllerState(name)]),
      ...[...this.history.settings.keys()].map(
        (link): PartState => [partName('setting', link), this.settingState(link)],
      ),
      ...[...this.history.oneWay].map((link): PartState => [partName('arrow', link), this.arrowState(link)]),
    ];
  }

  private statesOf(switches: readonly string[], links: readonly number[]): PartState[] {
    return [
      ...switches.map((name): PartState => [partName('switch', name), this.switchState(name)]),
      ...links.map((link): PartState => [partName('link', link), this.linkState(link)]),
    ];
  }

  private switchState(name: string): string {
    if (this.absent.has(name)) return 'absent';
    if (this.state.off.includes(name)) return 'off';
    if (this.cutOff.includes(name)) return 'cut-off';
    return this.restarting.includes(name) ? 'unseen' : (this.phases.get(name) ?? 'unseen');
  }

  private linkState(link: number): string {
    const { downLinks, silentLinks, oneWayLinks = [], changedLinks = [], pluggedLinks = Infinity } = this.state;
    const ends = this.network.links[link]?.map((name) => this.switchState(name)) ?? [];
    if (link >= pluggedLinks || ends.includes('absent')) return 'absent';
    if (downLinks.includes(link) || ends.includes('off')) return 'down';
    if (oneWayLinks.some((one) => one.link === link)) return 'one-way';
    if (silentLinks.includes(link)) return 'silent';
    if (this.flapping.includes(link)) return 'flapping';
    if (changedLinks.some((one) => one.link === link)) return 'changed';
    if (this.newestLinks.includes(link)) return 'added';
    if (this.tree.has(link) && ends.every((end) => end === 'ready')) return 'tree';
    return this.addedLinks.has(link) ? 'added' : 'up';
  }

  /** `set-0` is what the link began with, and `set-1` the first that it was given. */
  private settingState(link: number): string {
    const changed = this.state.changedLinks?.find((one) => one.link === link);
    return `set-${changed ? 1 + (this.history.settings.get(link) ?? []).indexOf(newSettingsText(changed)) : 0}`;
  }

  /** Forth is from the link's first end to its second. */
  private arrowState(link: number): string {
    if (this.linkState(link) !== 'one-way') return 'none';
    const { silentFrom } = this.state.oneWayLinks?.find((one) => one.link === link) ?? {};
    return silentFrom === this.network.links[link]?.[0] ? 'forth' : 'back';
  }

  private controllerState(name: string): string {
    if (this.state.off.includes(name)) return 'off';
    return name === this.state.leader && !this.network.domains ? 'leader' : 'replica';
  }
}
