import { pick } from '../../../topologies/random.js';
import type { Campaign, Change } from '../../scenario/scenario.js';
import type { WiredLink, Wiring } from '../wiring.js';

const MOST_FAULTS_AT_ONCE = 3;

type LinkKind = 'link-down' | 'link-silent' | 'link-up';

function onLink(wiring: Wiring, kind: LinkKind, link: WiredLink): Change {
  const parallel = wiring.linksBetween(link.ends);
  return parallel.length > 1 ? { kind, link: link.ends, cable: parallel.indexOf(link) + 1 } : { kind, link: link.ends };
}

function repairOf(fault: Change): Change {
  if ('link' in fault) return { ...fault, kind: 'link-up' };
  if ('switch' in fault) return { ...fault, kind: 'switch-up' };
  if ('controller' in fault) return { ...fault, kind: 'controller-up' };
  throw new Error(`${fault.kind} is no fault`);
}

function faultsOfKind(wiring: Wiring, kind: Change['kind']): Change[] {
  const running = (names: readonly string[]) => names.filter((name) => !wiring.off.has(name));
  if (kind === 'link-down' || kind === 'link-silent')
    return wiring.workingLinks().map((link) => onLink(wiring, kind, link));
  if (kind === 'switch-down') return running(wiring.switches).map((name) => ({ kind, switch: name }));
  return running(wiring.controllers.map(({ name }) => name)).map((controller) => ({
    kind: 'controller-down',
    controller,
  }));
}

/** Each kind is as likely as another, however many targets it has. */
function drawFault(byKind: readonly Change[][], random: () => number): Change | undefined {
  const possible = byKind.filter((faults) => faults.length > 0);
  return possible.length > 0 ? pick(random, pick(random, possible)) : undefined;
}

/** A campaign's faults and repairs. They depend on the wiring and the seed alone, so a run can be replayed. */
export function campaignSteps(campaign: Campaign, wiring: Wiring, random: () => number): Change[] {
  if ('every' in campaign) return faultsOfKind(wiring, campaign.every).flatMap((fault) => [fault, repairOf(fault)]);

  const future = wiring.copy();
  const steps: Change[] = [];
  const open: Change[] = [];
  const keepsMajority = (fault: Change) => Boolean(future.after([fault]).managed()?.length);
  while (steps.length < campaign.random || open.length > 0) {
    const roomForFault = open.length < MOST_FAULTS_AT_ONCE && steps.length + open.length < campaign.random;
    const kinds = ['link-down', 'link-silent', 'switch-down', 'controller-down'] as const;
    const fault =
      roomForFault && (open.length === 0 || random() < 0.5)
        ? drawFault(
            kinds.map((kind) => faultsOfKind(future, kind).filter(keepsMajority)),
            random,
          )
        : undefined;
    const [mended] = fault ? [] : open.splice(Math.floor(random() * open.length), 1);
    const step = fault ?? (mended && repairOf(mended));
    if (!step) break;
    if (fault) open.push(fault);
    future.apply(step);
    steps.push(step);
  }
  return steps;
}

/** One link, switch or leader failure after which every other switch can still reach a majority. */
export function survivableFault(wiring: Wiring, random: () => number): Change | undefined {
  const survivable = (fault: Change) => {
    const future = wiring.after([fault]);
    return future.managed()?.length === future.workingGraph().switches.length;
  };
  const leader: Change[] = wiring.controllers.length > 1 ? [{ kind: 'controller-down', controller: 'leader' }] : [];
  const kinds = ['link-down', 'link-silent', 'switch-down'] as const;
  return drawFault([...kinds.map((kind) => faultsOfKind(wiring, kind).filter(survivable)), leader], random);
}
