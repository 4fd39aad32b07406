import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readInjectedEvent } from '../scenario/keys/events.js';
import { resolveScenario, SourceDocument } from '../scenario/load.js';
import { Wiring } from './wiring.js';
import { singleCuts } from './wiring-cuts.js';

const wired = (text = '') => Wiring.for(resolveScenario(new SourceDocument('s.yaml', `topology: line-3\n${text}`)));
const link = ['S2', 'S1'];

test('a link that works one way, or loses every frame, joins nothing', () => {
  const oneWay = wired().after([{ kind: 'link-silent', link, oneWay: true }]);
  expect([oneWay.stateOf(oneWay.links[0]), oneWay.silentFrom(oneWay.links[0])]).toEqual(['one-way', 'S2']);
  expect(oneWay.cableOf({ link }).map(({ node }) => node)).toEqual(link);
  expect(oneWay.managed()).toEqual(['S1']);
  expect(oneWay.after([{ kind: 'link-up', link }]).managed()).toHaveLength(3);
  expect(
    wired()
      .after([{ kind: 'link-set', link, set: { loss: 1 } }])
      .managed(),
  ).toEqual(['S1']);
  expect(
    wired()
      .after([{ kind: 'link-set', link, set: { loss: 0.3 } }])
      .managed(),
  ).toHaveLength(3);
});

test('link-set changes only what it names, and not in the wiring that was copied', () => {
  const before = wired('links: {delay: 2ms, bandwidth: 1Mbit}');
  const after = before.after([{ kind: 'link-set', link, set: { loss: 0.3, bandwidth: null } }]);
  const [first] = before.links;
  expect([after.impairmentOf(first), after.bandwidthOf(first)]).toEqual([{ delayMs: 2, jitterMs: 0, loss: 0.3 }, null]);
  expect([before.impairmentOf(first).loss, before.bandwidthOf(first)]).toEqual([0, 1e6]);
});

test('an added link takes the next free ports and its own settings', () => {
  const wiring = wired('links: {each: [{link: [S3, S1], delay: 7ms}]}\nevents: [add-link: [S1, S3]]');
  const grown = wiring.after([{ kind: 'add-link', link: ['S1', 'S3'] }]);
  const added = grown.linkAt({ node: 'S1', port: 3 });
  expect([added.cable[1], grown.impairmentOf(added).delayMs]).toEqual([{ node: 'S3', port: 2 }, 7]);
  expect(wiring.linksBetween(['S1', 'S3'])).toEqual([]);
});

test('a further event is checked against the network as it is', () => {
  const wiring = wired().after([
    { kind: 'link-silent', link, oneWay: true },
    { kind: 'link-set', link, set: { delayMs: 2 } },
  ]);
  const inject = (event) => readInjectedEvent(event, wiring.validator({ name: 'line' }));
  expect(inject({ 'link-silent': link })).toEqual({ kind: 'link-silent', link });
  expect(() => inject({ 'link-flap': { link } })).toThrow('is silent one way');
  expect(inject({ 'link-set': { link, jitter: '2ms' } }).set).toEqual({ jitterMs: 2 });
  expect(() => inject({ 'link-set': { link, jitter: '3ms' } })).toThrow('above its delay of 2ms');
});

test('one search tells what trying each single failure would', () => {
  const switches = ['S1', 'S2', 'S3', 'S4', 'S5', 'S6', 'S7'];
  const name = fc.constantFrom(...switches);
  const links = fc.array(fc.uniqueArray(name, { minLength: 2, maxLength: 2 }), { maxLength: 12 });
  fc.assert(
    fc.property(links, fc.array(name, { minLength: 1, maxLength: 5 }), (links, controllers) => {
      const wiring = Wiring.of({ switches, links }, controllers);
      const cuts = singleCuts(wiring);
      const tried = (change) => wiring.after([change]).managed()?.length ?? 0;
      for (const each of switches) expect(cuts.managedWithout(each)).toBe(tried({ kind: 'switch-down', switch: each }));
      for (const each of wiring.links) {
        const cable = wiring.linksBetween(each.ends).indexOf(each) + 1;
        expect(cuts.managedWithout(each)).toBe(tried({ kind: 'link-down', link: each.ends, cable }));
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});
