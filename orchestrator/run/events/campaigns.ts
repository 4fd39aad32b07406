import { pick, shuffle } from '../../../topologies/random.js';
import { components } from '../../../topologies/traversal.js';
import {
  type Campaign,
  type Change,
  CLEAN_FAULTS,
  type DrawnFault,
  type FaultKind,
  type NamedLink,
  USUAL_FLAP,
} from '../../scenario/change.js';
import type { WiredLink, Wiring } from '../../testbed/wiring.js';
import { singleCuts } from '../../testbed/wiring-cuts.js';

const MOST_FAULTS_AT_ONCE = 3;
const LOSS = 0.3;

/** A fault of one link, switch or controller. A flap ends by itself, and has no repair. */
interface Fault {
  readonly victim: WiredLink | string;
  readonly change: Change;
  readonly repair?: Change;
}

function named(wiring: Wiring, link: WiredLink): NamedLink {
  const parallel = wiring.linksBetween(link.ends);
  return parallel.length > 1 ? { link: link.ends, cable: parallel.indexOf(link) + 1 } : { link: link.ends };
}

function faultsOfKind(wiring: Wiring, kind: FaultKind): Fault[] {
  const running = (names: readonly string[]) => names.filter((name) => !wiring.off.has(name));
  if (kind === 'switch-down') {
    return running(wiring.switches).map((victim) => ({
      victim,
      change: { kind, switch: victim },
      repair: { kind: 'switch-up', switch: victim },
    }));
  }
  if (kind === 'controller-down') {
    return running(wiring.controllers.map(({ name }) => name)).map((victim) => ({
      victim,
      change: { kind, controller: victim },
      repair: { kind: 'controller-up', controller: victim },
    }));
  }
  return wiring.workingLinks().flatMap((victim): Fault[] => {
    const link = named(wiring, victim);
    const repair: Change = { kind: 'link-up', ...link };
    switch (kind) {
      case 'link-one-way': {
        const back: NamedLink = { ...link, link: [victim.ends[1], victim.ends[0]] };
        return [link, back].map((way) => ({ victim, change: { kind: 'link-silent', ...way, oneWay: true }, repair }));
      }
      case 'link-lossy': {
        const losing = (loss: number): Change => ({ kind: 'link-set', ...link, set: { loss } });
        const { loss } = wiring.impairmentOf(victim);
        return loss < LOSS ? [{ victim, change: losing(LOSS), repair: losing(loss) }] : [];
      }
      case 'link-flap':
        return [{ victim, change: { kind, ...link, ...USUAL_FLAP } }];
      default:
        return [{ victim, change: { kind, ...link }, repair }];
    }
  });
}

/** The faults of each kind that leave enough switches with a majority, taking a link with any fault as lost. */
function faultsThatLeave(
  wiring: Wiring,
  kinds: readonly FaultKind[],
  isEnough: (managed: number, fault: Fault) => boolean,
) {
  const cuts = singleCuts(wiring);
  const managedAfter = ({ change, victim }: Fault) =>
    change.kind === 'controller-down' ? (wiring.after([change]).managed()?.length ?? 0) : cuts.managedWithout(victim);
  return kinds.map((kind) => faultsOfKind(wiring, kind).filter((fault) => isEnough(managedAfter(fault), fault)));
}

/** Each kind is as likely as another, however many targets it has. */
function drawFault(byKind: readonly Fault[][], random: () => number): Fault | undefined {
  const possible = byKind.filter((faults) => faults.length > 0);
  return possible.length > 0 ? pick(random, pick(random, possible)) : undefined;
}

/** A campaign's faults and repairs. They depend on the wiring and the seed alone, so a run can be replayed. */
export function campaignSteps(campaign: Campaign, wiring: Wiring, random: () => number): Change[] {
  if ('every' in campaign) {
    return faultsOfKind(wiring, campaign.every).flatMap(({ change, repair }) => (repair ? [change, repair] : [change]));
  }
  const future = wiring.copy();
  const steps: Change[] = [];
  const repairs: Change[] = [];
  while (steps.length < campaign.random || repairs.length > 0) {
    const roomForFault = repairs.length < MOST_FAULTS_AT_ONCE && steps.length + repairs.length < campaign.random;
    const fault =
      roomForFault && (repairs.length === 0 || random() < 0.5)
        ? drawFault(
            faultsThatLeave(future, campaign.faults ?? CLEAN_FAULTS, (managed) => managed > 0),
            random,
          )
        : undefined;
    const step = fault?.change ?? repairs.splice(Math.floor(random() * repairs.length), 1)[0];
    if (!step) break;
    if (fault?.repair) repairs.push(fault.repair);
    // A controller may stop using a lossy link, so no later fault may count on it.
    future.apply(step.kind === 'link-set' ? { ...step, kind: fault ? 'link-silent' : 'link-up' } : step);
    steps.push(step);
  }
  return steps;
}

/** One link, switch or leader failure after which every other switch can still reach a majority. */
export function survivableFault(wiring: Wiring, random: () => number): Change | undefined {
  const running = wiring.workingGraph().switches.length;
  const faults = faultsThatLeave(
    wiring,
    ['link-down', 'link-silent', 'switch-down'],
    (managed, { change }) =>
      managed === (change.kind === 'switch-down' ? running - 1 : running) &&
      (managed > 0 || wiring.after([change]).managed() !== undefined),
  );
  const leader: Fault = { victim: 'leader', change: { kind: 'controller-down', controller: 'leader' } };
  return drawFault([...faults, wiring.controllers.length > 1 ? [leader] : []], random)?.change;
}

/** A fault of this kind that parts no switch or controller from the others. The scheme has no say in the choice. */
export function drawnFault(wiring: Wiring, kind: DrawnFault, random: () => number): Change | undefined {
  const parts = (of: Wiring) => components(of.workingGraph()).length;
  const before = parts(wiring);
  const homes = new Set<unknown>(wiring.controllers.map(({ at }) => at.node));
  return shuffle(random, faultsOfKind(wiring, kind)).find(
    ({ victim, change }) => !homes.has(victim) && parts(wiring.after([change])) <= before,
  )?.change;
}
