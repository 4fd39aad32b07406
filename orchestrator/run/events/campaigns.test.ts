import { expect, test } from 'vitest';
import { resolveTopology } from '../../../topologies/catalogue.js';
import { seededRandom } from '../../../topologies/random.js';
import { FAULT_KINDS } from '../../scenario/change.js';
import { eventDocument } from '../../scenario/document/document.js';
import { readInjectedEvent } from '../../scenario/keys/events.js';
import { PERFECT_LINKS } from '../../scenario/link-quality.js';
import { Wiring } from '../../testbed/wiring.js';
import { campaignSteps, survivableFault } from './campaigns.js';

const ring = () => Wiring.of(resolveTopology('ring-16', '.'), ['S1', 'S6', 'S11']);

test('every link fails and is repaired in turn, each parallel cable by its number', () => {
  const wiring = Wiring.of(
    {
      switches: ['S1', 'S2'],
      links: [
        ['S1', 'S2'],
        ['S2', 'S1'],
      ],
    },
    ['S1'],
  );
  const steps = campaignSteps({ every: 'link-silent' }, wiring, seededRandom(1));
  expect(steps.map(({ kind, cable }) => `${kind} ${cable}`)).toEqual([
    'link-silent 1',
    'link-up 1',
    'link-silent 2',
    'link-up 2',
  ]);
});

test('a random campaign mixes all faults, keeps a majority, repairs everything, and follows its seed', () => {
  const steps = campaignSteps({ random: 100 }, ring(), seededRandom(7));
  expect(steps).toHaveLength(100);
  expect(new Set(steps.map(({ kind }) => kind)).size).toBe(7);
  const wiring = ring();
  for (const step of steps) {
    wiring.apply(step);
    expect(wiring.managed()?.length).toBeGreaterThan(0);
  }
  expect([wiring.off.size, wiring.workingLinks().length]).toEqual([0, 16]);
  expect(campaignSteps({ random: 100 }, ring(), seededRandom(7))).toEqual(steps);
  expect(campaignSteps({ random: 100 }, ring(), seededRandom(8))).not.toEqual(steps);
});

test('the only fault that a line with one controller survives is the loss of its far end', () => {
  const line = Wiring.of(resolveTopology('line-4', '.'), ['S1']);
  expect(survivableFault(line, seededRandom(3))).toEqual({ kind: 'switch-down', switch: 'S4' });
});

const inWords = ({ kind, link, ...rest }) => `${kind} ${link?.join('-') ?? rest.switch ?? rest.controller}`;

test('a seed draws the steps that stored results were measured with', () => {
  expect(campaignSteps({ random: 12 }, ring(), seededRandom(7)).map(inWords)).toEqual([
    ...['link-down S11-S12', 'switch-down S13', 'switch-up S13', 'switch-down S15', 'switch-up S15', 'link-up S11-S12'],
    ...['switch-down S15', 'switch-up S15', 'link-silent S1-S16', 'switch-down S16', 'switch-up S16', 'link-up S1-S16'],
  ]);
});

test('each link is silenced each way, made lossy and put back, or flapped', () => {
  const pair = Wiring.of(resolveTopology('line-2', '.'), ['S1'], [], { ...PERFECT_LINKS, loss: 0.01 });
  const every = (kind) => campaignSteps({ every: kind }, pair, seededRandom(1));
  const link = ['S1', 'S2'];
  expect(every('link-one-way')).toEqual([
    { kind: 'link-silent', link, oneWay: true },
    { kind: 'link-up', link },
    { kind: 'link-silent', link: ['S2', 'S1'], oneWay: true },
    { kind: 'link-up', link },
  ]);
  expect(every('link-lossy').map(({ set }) => set)).toEqual([{ loss: 0.3 }, { loss: 0.01 }]);
  expect(every('link-flap')).toEqual([{ kind: 'link-flap', link, periodMs: 200, times: 10 }]);
});

test('a campaign of all kinds makes events that a scenario could hold, and leaves every link as it was', () => {
  const steps = campaignSteps({ random: 200, faults: FAULT_KINDS }, ring(), seededRandom(2));
  expect(steps.map(({ kind }) => kind)).toEqual(expect.arrayContaining(['link-set', 'link-flap', 'controller-down']));
  expect(steps.some(({ oneWay }) => oneWay)).toBe(true);
  const validator = ring().validator({ name: 'ring' });
  expect(steps.map((step) => readInjectedEvent(eventDocument(step), validator))).toEqual(steps);
  const after = ring().after(steps);
  expect(after.workingLinks().filter((link) => after.impairmentOf(link).loss === 0)).toHaveLength(16);
});
