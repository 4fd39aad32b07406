import { type NetworkView, portKey, type Route } from '../index.js';
import { fieldsOf, LABEL_BITS, type Label, widthFor } from './labels.js';

/** The stage holds the label that each switch uses. */
export const labelsIn = (view: NetworkView): Map<string, Label> => new Map(JSON.parse(view.stage ?? '[]'));

/** Where each port's link leads. */
function hopsIn({ links }: NetworkView): Map<string, { link: number; to: string }> {
  return new Map(
    links.flatMap(({ a, b }, link) => [
      [portKey(a), { link, to: b.switch }],
      [portKey(b), { link, to: a.switch }],
    ]),
  );
}

/** The path of every switch whose label leads to it over known links. */
export function routesOf(view: NetworkView): Route[] {
  const [controller] = view.controllers;
  const root = controller?.attachment?.switch;
  if (!controller || !root) return [];
  const hops = hopsIn(view);
  return [...labelsIn(view)].flatMap(([id, label]): Route[] => {
    const path: number[] = [];
    let at = root;
    for (const field of fieldsOf(label)) {
      const hop = hops.get(portKey({ switch: at, port: Number.parseInt(field, 2) }));
      if (!hop) return [];
      path.unshift(hop.link);
      at = hop.to;
    }
    return at === id ? [{ from: id, to: controller.name, paths: [path], disjoint: 'switches' }] : [];
  });
}

/** Why even the shortest label of some switch would not fit into a MAC address, if so. */
export function refuseLongLabels(view: NetworkView): string | undefined {
  const hops = hopsIn(view);
  const portsOf = new Map(view.switches.map(({ id, ports }) => [id, ports]));
  const bits = new Map(view.controllers.flatMap(({ attachment }) => (attachment ? [[attachment.switch, 0]] : [])));
  const pending = new Set(bits.keys());
  for (const id of pending) {
    pending.delete(id);
    const ports = portsOf.get(id) ?? [];
    const onward = (bits.get(id) ?? 0) + widthFor(Math.max(...ports));
    for (const { to } of ports.flatMap((port) => hops.get(portKey({ switch: id, port })) ?? [])) {
      if (onward >= (bits.get(to) ?? Infinity)) continue;
      bits.set(to, onward);
      pending.add(to);
    }
  }
  const most = Math.max(...bits.values());
  if (most <= LABEL_BITS) return undefined;
  return (
    `attach the controller nearer to the middle, or choose a smaller network. Its farthest switch needs a label of ${most} ` +
    `bits, and amaru's have ${LABEL_BITS}. A hop takes 2 bits at a switch of up to 3 ports, 3 bits at one of up to 7, and so on.`
  );
}
