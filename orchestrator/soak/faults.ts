import { BROADCAST_MAC } from '../../protocols/addresses.js';
import { schemeOf } from '../../schemes/registry.js';
import { type Random, shuffle } from '../../topologies/random.js';
import { campaignSteps } from '../run/events/campaigns.js';
import type { Change, FaultKind } from '../scenario/change.js';
import type { Scenario } from '../scenario/scenario.js';
import { Wiring } from '../testbed/wiring.js';
import { between } from './networks.js';
import { asIfLost, type Step } from './promises.js';

const BOOTSTRAP_FAULT_CHANCE = 1 / 3;
const LATEST_BOOTSTRAP_FAULT_MS = 1500;
const MAJORITY_LOSS_CHANCE = 1 / 6;
const DRAWS_OF_A_BOOTSTRAP_FAULT = 10;

/** About `count` faults and repairs, of those kinds that the scheme claims to survive. All is repaired in the end. */
export function drawSteps(scenario: Scenario, kinds: readonly FaultKind[], count: number, random: Random): Step[] {
  const faults = kinds.filter((kind) => !schemeOf(scenario).cannotSurvive?.[kind]);
  const wiring = Wiring.for(scenario);
  // RSTP and learning bridges take it that a link which they hear also carries what they send.
  const { rstp } = schemeOf(scenario).boot(BROADCAST_MAC, scenario.options);
  const isFair = (fault: Change) => !(rstp && fault.kind === 'link-silent' && fault.oneWay);
  const first = random() < BOOTSTRAP_FAULT_CHANCE ? bootstrapFault(wiring, faults, isFair, random) : [];
  const last =
    random() < MAJORITY_LOSS_CHANCE && faults.includes('controller-down') ? majorityLoss(wiring, random) : [];
  const left = count - first.length - last.length;
  return [...first, ...(left > 0 ? campaignSteps({ random: left, faults }, wiring, random) : []), ...last];
}

/** A fault at a moment of the bootstrap that cuts no running switch off, and its repair once the network has converged. */
function bootstrapFault(
  wiring: Wiring,
  faults: readonly FaultKind[],
  isFair: (fault: Change) => boolean,
  random: Random,
): Step[] {
  for (let draw = 0; draw < DRAWS_OF_A_BOOTSTRAP_FAULT; draw++) {
    const [fault, repair] = campaignSteps({ random: 1, faults }, wiring, random);
    if (!fault) break;
    const after = wiring.after([asIfLost(fault)]);
    if (!isFair(fault) || after.managed()?.length !== after.workingGraph().switches.length) continue;
    return [{ ...fault, atMs: between(random, 0, LATEST_BOOTSTRAP_FAULT_MS) }, ...(repair ? [repair] : [])];
  }
  return [];
}

/** Most replicas go down one by one, and return in another order. */
function majorityLoss({ controllers }: Wiring, random: Random): Change[] {
  if (controllers.length === 1) return [];
  const victims = shuffle(random, controllers).slice(0, Math.ceil(controllers.length / 2));
  return [
    ...victims.map(({ name }): Change => ({ kind: 'controller-down', controller: name })),
    ...shuffle(random, victims).map(({ name }): Change => ({ kind: 'controller-up', controller: name })),
  ];
}
