import type { DiscoveredLink } from '../../protocols/control-plane.js';
import type { Action } from '../../protocols/openflow/rule.js';
import { Cookie, type Plan } from '../../schemes/plan.js';

/** Of 30% loss this leaves under 3%. Much more, and TCP's growing waits outlast a session's timeout. */
const COPIES = 3;
/** Copies go on to their destination, so they multiply along a path of such links. */
const MOST_LINKS = 2;
const CONTROL_COOKIES: readonly number[] = [Cookie.path, Cookie.protection, Cookie.tree];

/** Has each control frame sent several times over lossy links that cannot be avoided. TCP removes the duplicates. */
export function repeatOver(plan: Plan, lossyLinks: readonly DiscoveredLink[]): void {
  for (const { switch: id, port } of lossyLinks.slice(0, MOST_LINKS).flatMap(({ a, b }) => [a, b])) {
    const repeated = (action: Action): Action[] =>
      Array(action.kind === 'output' && action.port === port ? COPIES : 1).fill(action);
    const { rules } = plan.of(id);
    rules.forEach((rule, position) => {
      if (CONTROL_COOKIES.includes(rule.cookie)) rules[position] = { ...rule, actions: rule.actions.flatMap(repeated) };
    });
  }
}
