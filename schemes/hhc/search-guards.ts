import { Cookie, type NetworkView, type Plan, Priority, portKey } from '../index.js';

/**
 * A lost switch may be sought at both ends of a link that is not known yet. A frame for it would then leave the tree at
 * one end and enter it again at the other, for ever.
 */
export function addSearchGuards(plan: Plan, { admissions, formerLinks }: NetworkView): void {
  const onceLinked = new Set(formerLinks.flatMap(({ a, b }) => [portKey(a), portKey(b)]));
  for (const { switch: ethDst, through } of admissions) {
    const isAlsoElsewhere = admissions.some(
      (other) => other.switch === ethDst && other.through.switch !== through.switch,
    );
    if (!isAlsoElsewhere || onceLinked.has(portKey(through))) continue;
    const match = { inPort: through.port, ethDst };
    plan.add(through.switch, { priority: Priority.admission + 1, cookie: Cookie.spare, match, actions: [] });
  }
}
