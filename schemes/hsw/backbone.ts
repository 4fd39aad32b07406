import {
  type Admission,
  components,
  type DiscoveredLink,
  graphOf,
  type NetworkView,
  portKey,
  type SwitchPort,
  type ViewController,
} from '../index.js';
import { type Progress, phaseOf } from './progress.js';

export const endsOf = ({ a, b }: DiscoveredLink): SwitchPort[] => [a, b];

/** The part of the view that these switches make up. */
export function among(view: NetworkView, ids: ReadonlySet<string>): Pick<NetworkView, 'switches' | 'links'> {
  return {
    switches: view.switches.filter(({ id }) => ids.has(id)),
    links: view.links.filter((link) => endsOf(link).every((end) => ids.has(end.switch))),
  };
}

/** A switch with in-band rules floods a controller's probe, which then seems to come from a port between switches. */
export function placedControllers(view: NetworkView): ViewController[] {
  const ends = [...view.links, ...view.formerLinks].flatMap(endsOf);
  const betweenSwitches = new Set([...ends, ...view.admissions.map(({ through }) => through)].map(portKey));
  return view.controllers.map((controller) =>
    controller.attachment && betweenSwitches.has(portKey(controller.attachment))
      ? { ...controller, attachment: undefined }
      : controller,
  );
}

/**
 * The view as the resilient rules and the extension tree see it: the switches that are past RSTP and joined to most
 * controllers. All others are admitted at its edge.
 */
export function backboneOf(view: NetworkView, progress: Progress): NetworkView {
  const controllers = placedControllers(view);
  const hosted = (part: readonly string[]) =>
    controllers.filter(({ attachment }) => attachment && part.includes(attachment.switch)).length;
  const [largest = []] = components(graphOf(among(view, new Set(progress.resilient))))
    .filter((part) => hosted(part) > 0)
    .sort((one, other) => hosted(other) - hosted(one));
  const inside = new Set(largest);
  const { switches, links } = among(view, inside);
  const treeLinks = new Set(view.tree.map((index) => view.links[index]));
  return {
    ...view,
    controllers: controllers.map(({ attachment, ...controller }) => ({
      ...controller,
      attachment: attachment && inside.has(attachment.switch) ? attachment : undefined,
    })),
    switches,
    links,
    tree: links.flatMap((link, index) => (treeLinks.has(link) ? [index] : [])),
    admissions: admissionsInto(inside, view, progress),
  };
}

/**
 * New switches bridge for each other, and send to a controller by whichever port they last heard it on. So each is
 * admitted at every port of the edge. A switch that was merely lost needs only the ports that led to it.
 */
function admissionsInto(inside: ReadonlySet<string>, view: NetworkView, progress: Progress): Admission[] {
  const linked = view.links.flatMap(({ a, b }) => [
    { switch: a.switch, through: b },
    { switch: b.switch, through: a },
  ]);
  const outsiders = [...view.admissions, ...linked].filter(({ switch: id }) => !inside.has(id));
  const edge = outsiders.filter(({ through }) => inside.has(through.switch));
  const anywhere = outsiders
    .filter((outsider) => phaseOf(progress, outsider.switch) !== 'resilient' || !inside.has(outsider.through.switch))
    .flatMap(({ switch: id }) => edge.map(({ through }) => ({ switch: id, through })));
  return [...new Map([...edge, ...anywhere].map((one) => [`${one.switch} ${portKey(one.through)}`, one])).values()];
}
