import { linkKey } from '../../../protocols/control-plane.js';
import type { Settled } from '../../../protocols/controller-log.js';
import type { Island, WiredLink, Wiring } from '../../testbed/wiring.js';
import { listOf, naming } from '../../wording.js';
import type { ControlPlaneState } from './control-plane-state.js';
import { wiredLinkKey } from './routes.js';

/** From this loss on, a link may never be found to work both ways. */
const HEAVY_LOSS = 0.1;

/** Judges the replicas' account against the wiring as it is now. A change of the wiring needs a new one. */
export class Convergence {
  private readonly islands: readonly Island[];
  /** Records come by the thousand, and views seldom. */
  private readonly mismatches = new WeakMap<Settled, string | undefined>();

  constructor(
    private readonly wiring: Wiring,
    private readonly state: ControlPlaneState,
  ) {
    this.islands = wiring.majorities();
  }

  /**
   * The first thing that keeps the network from being converged, or undefined when it is: one leader has settled on
   * the wired topology, and each replica has heard from each switch since `since`.
   */
  obstacle(since: number): string | undefined {
    if (this.islands.length === 0) return 'most replicas are down or cut off from each other';
    for (const island of this.islands) {
      const found = this.obstacleIn(island, since);
      if (found) return found;
    }
    return undefined;
  }

  private obstacleIn(island: Island, since: number): string | undefined {
    const { state, mismatches } = this;
    const names = island.controllers.map(({ name }) => name);
    const leader = state.leader(names);
    if (leader === null) return `there is no leader among ${names.join(', ')} (phase 0)`;
    const { settled } = state.replica(leader);
    if (!settled) return `the leader ${leader} is still at work`;
    if (!mismatches.has(settled)) mismatches.set(settled, this.mismatch(island, settled));
    const apart = names.filter((name) => state.replica(name).leader !== leader);
    return (
      mismatches.get(settled) ??
      (apart.length > 0 ? `${apart.join(', ')} do not follow the leader ${leader}` : undefined) ??
      this.missingSessions(island, since)
    );
  }

  private mismatch(island: Island, settled: Settled): string | undefined {
    const { wiring } = this;
    const known = new Set(settled.switches.map((id) => wiring.nameOf(id) ?? id));
    const unknown = island.switches.filter((name) => !known.delete(name));
    const misplaced = island.controllers.filter(({ name, at }) => {
      const seen = settled.attachments[name];
      return (
        !wiring.management &&
        !wiring.off.has(at.node) &&
        (seen?.switch !== wiring.macOf(at.node) || seen.port !== at.port)
      );
    });
    return (
      naming('the leader does not manage', unknown) ??
      naming("the leader's view wrongly includes", [...known]) ??
      this.linkMismatch(island, settled) ??
      naming(
        'the leader does not know the switch port of',
        misplaced.map(({ name }) => name),
      )
    );
  }

  /** A link that works one way must be out of the view. One that loses frames may be out, once it has had its chance. */
  private linkMismatch(island: Island, settled: Settled): string | undefined {
    const { wiring, state } = this;
    const members = new Set(island.switches);
    const found = new Map(settled.links.map((link) => [linkKey(link), link]));
    const held = new Set(settled.heldDown?.map(linkKey));
    const isHeld = (link: WiredLink) => held.has(wiredLinkKey(wiring, link));
    const mayBeOut = (link: WiredLink) => {
      const { loss } = wiring.impairmentOf(link);
      return loss >= HEAVY_LOSS || (loss > 0 && (isHeld(link) || state.linksEverFound.has(wiredLinkKey(wiring, link))));
    };
    const missing = wiring
      .workingLinks()
      .filter((link) => link.ends.every((end) => members.has(end)) && !found.delete(wiredLinkKey(wiring, link)))
      .filter((link) => !mayBeOut(link));
    const named = (links: readonly WiredLink[]) => links.map(({ ends }) => ends.join('-'));
    const phantoms = [...found.values()].map(({ a, b }) => `${wiring.nameOf(a.switch)}-${wiring.nameOf(b.switch)}`);
    return (
      naming('the leader has not found', named(missing.filter((link) => !isHeld(link)))) ??
      naming("the leader's view wrongly includes", phantoms) ??
      naming('the leader still holds down', named(missing))
    );
  }

  private missingSessions(island: Island, since: number): string | undefined {
    for (const { name } of island.controllers) {
      const { sessions } = this.state.replica(name);
      const silent = island.switches.filter((node) => {
        const heardAt = sessions.get(this.wiring.macOf(node));
        return heardAt === undefined || heardAt < since;
      });
      if (silent.length > 0) return `${name} has no working OpenFlow connection with ${listOf(silent)}`;
    }
    return undefined;
  }
}
