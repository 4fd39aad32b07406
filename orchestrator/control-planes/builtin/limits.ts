import type { FaultKind, Scheme } from '../../../schemes/scheme.js';
import type { Change } from '../../scenario/scenario.js';

function faultKindOf(change: Change): FaultKind | undefined {
  switch (change.kind) {
    case 'link-silent':
      return change.oneWay ? 'link-one-way' : 'link-silent';
    case 'link-set':
      return change.set.loss ? 'link-lossy' : undefined;
    case 'link-down':
    case 'link-flap':
    case 'switch-down':
    case 'controller-down':
      return change.kind;
    default:
      return undefined;
  }
}

/** What a scheme says of itself, if one of these changes is a fault that its design does not survive. */
export function designLimit({ name, cannotSurvive }: Scheme, changes: readonly Change[]): string | undefined {
  const kind = changes.map(faultKindOf).find((each) => each && cannotSurvive?.[each]);
  return kind && `By design, ${name} cannot survive a fault of the kind ${kind}: ${cannotSurvive?.[kind]}`;
}
