import { isDeepStrictEqual } from 'node:util';
import type { LinkSettingsResult, NetworkState } from '../results/result.js';
import type { ControlPlane } from '../testbed/control-plane.js';
import type { WiredLink, Wiring } from '../testbed/wiring.js';

const PERFECT: LinkSettingsResult = { delayMs: 0, jitterMs: 0, loss: 0, bitsPerSecond: null };

/** Takes down the wiring and the control paths for a result. */
export class NetworkRecorder {
  private readonly firstSettings: LinkSettingsResult[] = [];

  constructor(private readonly wiring: Wiring) {
    this.noteNewLinks();
  }

  /** Call after each change, before another can alter a link that it added. */
  noteNewLinks(): void {
    for (const link of this.wiring.links.slice(this.firstSettings.length)) this.firstSettings.push(this.settings(link));
  }

  /** Of each link when it was plugged in, unless all were perfect. */
  linkSettings(): LinkSettingsResult[] | undefined {
    return this.firstSettings.every((each) => isDeepStrictEqual(each, PERFECT)) ? undefined : this.firstSettings;
  }

  state(controlPlane: Pick<ControlPlane, 'leader' | 'tree'>): NetworkState {
    const { wiring } = this;
    const linksThatAre = (...wanted: string[]) =>
      wiring.links.filter((link) => wanted.includes(wiring.stateOf(link))).map(({ index }) => index);
    const oneWayLinks = wiring.links.flatMap((link) => {
      const silentFrom = wiring.silentFrom(link);
      return silentFrom === undefined ? [] : [{ link: link.index, silentFrom }];
    });
    const changedLinks = wiring.links
      .filter((link) => !isDeepStrictEqual(this.settings(link), this.firstSettings[link.index]))
      .map((link) => ({ link: link.index, ...this.settings(link) }));
    return {
      leader: controlPlane.leader(),
      off: [...wiring.off],
      downLinks: linksThatAre('down'),
      silentLinks: linksThatAre('silent', 'one-way'),
      ...(oneWayLinks.length > 0 && { oneWayLinks }),
      ...(changedLinks.length > 0 && { changedLinks }),
      pluggedLinks: wiring.links.length,
      tree: controlPlane.tree(),
    };
  }

  private settings(link: WiredLink): LinkSettingsResult {
    return { ...this.wiring.impairmentOf(link), bitsPerSecond: this.wiring.bandwidthOf(link) };
  }
}
