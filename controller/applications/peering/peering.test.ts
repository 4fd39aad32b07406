import { createPrivateKey, createPublicKey } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import {
  decodeSignal,
  encodeChannelMessage,
  encodeSignal,
  originate,
  SIGNATURE_BYTES,
} from '../../../protocols/peering-frames.js';
import { MAX_DOMAINS, setOf } from '../../../protocols/peering-ids.js';
import { Domains, domainOf, hostPort, keys } from './domains.fixture.js';

const keyOf = (id) => createPrivateKey(keys[id].privateKey);
const publicKeys = new Map(keys.map(({ publicKey }, id) => [id, createPublicKey(publicKey)]));

/** D0 - D1 - D2. D3 is trusted and far away, and D4 is not trusted. */
function line() {
  const borders = [
    [0, 1, 5],
    [1, 2, 5],
  ];
  const domains = new Domains(5, borders, { metric: 'latency', untrusted: [4] }).settle();
  const border = domains.links[0].a;
  const fromD1 = () => domains.sent.filter(({ to }) => to === border).map(({ frame }) => frame);
  /** The frame that D0 expects next from D1. */
  const next = (signal, { key = keyOf(1), sender = 1 } = {}) => {
    const last = decodeSignal(fromD1().at(-1), publicKeys);
    return encodeSignal({ ...last, sender, sequence: last.sequence + 1, signal }, key);
  };
  const refusals = () => domains.events('peering-refused').map(({ reason }) => reason);
  return { domains, border, fromD1, next, refusals };
}

const ofD3 = { ...originate(3, 1, 7, keyOf(3)), via: [1], cost: 12, more: false };

describe('a discovery changes nothing if it is', () => {
  test.each([
    ['unsigned', 'bad signature', (next) => next(ofD3).subarray(0, -SIGNATURE_BYTES)],
    ['signed by another key', 'bad signature', (next) => next(ofD3, { key: keyOf(4) })],
    ['from an untrusted domain', 'untrusted', (next) => next(ofD3, { key: keyOf(4), sender: 4 })],
    ['from a trusted domain that is not the neighbour', 'replayed', (next) => next(ofD3, { key: keyOf(2), sender: 2 })],
    [
      'made cheaper on the way',
      'bad signature',
      (next) => Buffer.from(next(ofD3).toString('latin1').replace('"cost":12', '"cost":11'), 'latin1'),
    ],
    ['cut short', 'bad signature', (next) => next(ofD3).subarray(0, 19)],
    ['signed nonsense', 'malformed', (next) => next({ ...ofD3, origin: 99 })],
  ])('%s', (_, reason, forge) => {
    const { domains, border, next, refusals } = line();
    const before = domains.network();
    domains.inject(border, forge(next));
    expect([refusals(), domains.route(0, 3), domains.network()]).toEqual([[reason], undefined, before]);
    domains.inject(border, next(ofD3));
    expect(domains.route(0, 3)).toEqual({ at: border, cost: 12, via: ['D1'] });
  });

  test.each([
    ['made up by the neighbour', { ...ofD3, proof: originate(3, 1, 7, keyOf(1)).proof }],
    ['one that its origin sent to another domain', { ...ofD3, proof: originate(3, 2, 7, keyOf(3)).proof }],
    ['cheaper than its origin made it', { ...ofD3, cost: 6 }],
    ['given another first cost', { ...ofD3, firstCost: 1, cost: 6 }],
    ['passed off as the neighbour’s own', { ...ofD3, ...originate(3, 0, 7, keyOf(3)) }],
    ['back from a loop', { ...ofD3, ...originate(3, 0, 7, keyOf(3)), via: [0, 1] }],
    ['through an untrusted domain', { ...ofD3, ...originate(3, 4, 7, keyOf(3)), via: [4, 1] }],
  ])('%s', (_, discovery) => {
    const { domains, border, next, refusals } = line();
    domains.inject(border, next(discovery));
    expect([refusals(), domains.route(0, 3)]).toEqual([[], undefined]);
  });

  test('replayed, with all that went before it, on any port and at any time', () => {
    const { domains, border, fromD1 } = line();
    const recording = fromD1();
    const replayChangesNothing = () => {
      const snapshot = () => [domains.network(), domains.events('peer-route'), domains.events('border-up')];
      const before = snapshot();
      for (const at of [border, hostPort(0), hostPort(2), domains.links[1].b]) {
        for (const frame of recording) domains.inject(at, frame);
      }
      domains.queues.clear();
      expect(snapshot()).toEqual(before);
    };
    domains.set(1, 'down');
    expect(domains.settle().route(0, 2)).toBeNull();
    replayChangesNothing();
    domains.set(0, 'silent');
    domains.rounds(4);
    replayChangesNothing();
    domains.set(0, 'up');
    domains.rounds(4);
    replayChangesNothing();
    domains.set(1, 'up');
    expect(domains.settle().route(0, 2)).toMatchObject({ cost: 10, via: ['D1'] });
  });
});

test('an activation opens rules only if the neighbour signed it, for routes it was offered and trusted sources', () => {
  const { domains, border, next } = line();
  const activation = (destination, sources) => ({
    kind: 'activation',
    routes: [[destination, Number(setOf(sources))]],
  });
  const before = domains.network();
  domains.inject(border, next(activation(0, [1, 2, 3]), { key: keyOf(4) }));
  domains.inject(hostPort(0), next(activation(0, [1, 2, 3])));
  expect(domains.network()).toEqual(before);

  for (const [signal, opens] of [
    [activation(2, [3]), false],
    [activation(0, [0, 1, 2, 4]), false],
    [activation(0, [1, 2, 3]), true],
  ]) {
    const fresh = line();
    fresh.domains.inject(fresh.border, fresh.next(signal));
    expect(JSON.stringify([...fresh.domains.network().tables]) !== JSON.stringify([...before.tables])).toBe(opens);
  }
});

test('an untrusted domain gets no route, and carries none', () => {
  const borders = [
    [0, 1],
    [1, 2],
    [2, 3],
  ];
  const domains = new Domains(4, borders, { untrusted: [1] }).settle();
  domains.rounds(12);
  expect(domains.members.map(({ peering }) => peering.messenger.peers())).toEqual([[], [], ['D3'], ['D2']]);
  expect(domains.events('border-up')).toHaveLength(2);
});

describe('the messenger', () => {
  const load = { name: 'load', body: z.object({ flows: z.int() }) };

  test('sends out of the peering point, and hands on only what fits the topic and is for this domain', () => {
    const { domains } = line();
    const [first, , last] = domains.members.map(({ peering }) => peering.messenger);
    const received = [];
    last.receive(load, (body, peer) => received.push([peer, body]));
    expect(first.send('D2', load, { flows: 7 })).toBe(true);
    const { to, frame } = domains.sent.at(-1);
    expect(domainOf(to)).toBe(1);

    const arrival = domains.links[1].b;
    const honest = { from: 0, to: 2, topic: 'load', body: { flows: 8 } };
    for (const wrong of [{ topic: 'other' }, { body: { flows: 'many' } }, { to: 1 }]) {
      domains.inject(arrival, encodeChannelMessage({ ...honest, ...wrong }));
    }
    domains.inject(hostPort(2), encodeChannelMessage(honest));
    domains.inject(arrival, frame);
    expect(received).toEqual([['D0', { flows: 7 }]]);
  });

  test('says when there is no route, and refuses what does not fit into a frame', () => {
    const { messenger } = line().domains.members[0].peering;
    expect(['D3', 'nowhere'].map((peer) => messenger.send(peer, load, { flows: 1 }))).toEqual([false, false]);
    expect(() => messenger.send('D1', { name: 'text', body: z.string() }, 'x'.repeat(1500))).toThrow(RangeError);
  });
});

test('the longest discovery and activation of the most domains each fit into one frame', () => {
  const others = [...Array(MAX_DOMAINS).keys()].slice(1);
  const signals = [
    { ...originate(0, 1, 10e9, keyOf(0)), via: others, more: false },
    { kind: 'activation', routes: others.map((id) => [id, Number(setOf(others))]) },
  ];
  for (const signal of signals) {
    const envelope = { sender: 1, nonce: 'n'.repeat(22), echo: 'e'.repeat(22), sequence: 2 ** 40, signal };
    const frame = encodeSignal(envelope, keyOf(1));
    expect(frame.length).toBeLessThanOrEqual(1500);
    expect(decodeSignal(frame, publicKeys)).toEqual(envelope);
  }
});
