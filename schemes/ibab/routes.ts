import { type NetworkView, portKey, type Route } from '../index.js';

/** Each switch's root port, as its Reply named it. */
export type RootPorts = ReadonlyMap<string, number>;

export const stageOf = (rootPorts: RootPorts): string => JSON.stringify([...rootPorts]);

/** The path of every switch whose root ports lead to the controller over known links. */
export function uplinkRoutes(view: NetworkView): Route[] {
  const [controller] = view.controllers;
  if (!controller?.attachment) return [];
  const rootPorts: RootPorts = new Map(JSON.parse(view.stage ?? '[]'));
  const isRootPort = new Set([...rootPorts].map(([id, port]) => portKey({ switch: id, port })));
  const children = new Map<string, { id: string; link: number }[]>();
  view.links.forEach(({ a, b }, link) => {
    for (const [near, far] of [[a, b] as const, [b, a] as const]) {
      if (!isRootPort.has(portKey(near))) continue;
      children.set(far.switch, [...(children.get(far.switch) ?? []), { id: near.switch, link }]);
    }
  });

  const paths = new Map<string, number[]>();
  if (isRootPort.has(portKey(controller.attachment))) paths.set(controller.attachment.switch, []);
  for (const [parent, path] of paths) {
    for (const { id, link } of children.get(parent) ?? []) paths.set(id, [link, ...path]);
  }
  return [...paths].map(([from, path]) => ({ from, to: controller.name, paths: [path], disjoint: 'switches' }));
}
