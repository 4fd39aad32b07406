// Walks packets through the plan, with no switches and no root. Run it with: ibctl scheme test
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { networkOf, Port, Traffic, viewOf, walk } from 'ibctl/scheme';
import scheme from './scheme.js';

const options = scheme.options.parse({});

for (const topology of ['ring-16', 'grid-9']) {
  const view = viewOf(topology, ['S1']);
  const plan = scheme.plan(view, { options, resilience: scheme.defaultResilience });
  const network = networkOf(view, plan, (mac) => scheme.boot(mac, options).rules);
  const [controller] = view.controllers;
  assert(controller?.attachment);
  const { mac, ip, attachment } = controller;

  const checkSessions = (failedLinks: number[]) => {
    const broken = { ...network, failed: { links: failedLinks } };
    for (const node of view.switches) {
      const local = { switch: node.id, port: Port.local };
      const up = { ...Traffic.openflowToController, ethSrc: node.id, ethDst: mac, ipSrc: node.ip, ipDst: ip };
      const down = { ...Traffic.openflowToSwitch, ethSrc: mac, ethDst: node.id, ipSrc: ip, ipDst: node.ip };
      for (const [from, to, packet] of [
        [local, attachment, up],
        [attachment, local, down],
      ] as const) {
        const { deliveries, loops } = walk(broken, { switch: from.switch, inPort: from.port }, packet);
        const arrived = deliveries.some((at) => at.switch === to.switch && at.port === to.port);
        const what = `a packet from ${packet.ipSrc} to ${packet.ipDst}, with links [${failedLinks}] down,`;
        assert(arrived, `${what} is lost`);
        assert(!loops, `${what} loops`);
      }
    }
  };

  test(`on ${topology}, every switch and the controller reach each other`, () => checkSessions([]));

  test(`on ${topology}, they still do when any one link is down`, () => {
    for (const link of view.links.keys()) checkSessions([link]);
  });
}
