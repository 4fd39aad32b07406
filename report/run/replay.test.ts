import { expect, it } from 'vitest';
import { madeUpEvent, madeUpFailure, madeUpRun } from '../../test/made-up-results.js';
import { replayOf, statesAt } from './replay.js';

/** The states in the last frame whose caption starts so. */
function statesWhen(run, caption) {
  const replay = replayOf(run);
  const index = replay.frames.findLastIndex((frame) => frame.caption.startsWith(caption));
  expect(index).toBeGreaterThanOrEqual(0);
  return Object.fromEntries(statesAt(replay, index));
}

it('grows the tree as switches get their rules', () => {
  const run = madeUpRun('line-3');
  expect(statesWhen(run, 'S2 has a session')).toMatchObject({
    'switch:S1': 'ready',
    'switch:S2': 'connected',
    'switch:S3': 'unseen',
    'link:0': 'up',
  });
  expect(statesWhen(run, 'S2 holds its rules')).toMatchObject({ 'link:0': 'tree', 'link:1': 'up' });
});

it('shows a fault on the old tree, and the new tree and leader once settled', () => {
  const run = madeUpRun(
    {
      name: 'twin',
      switches: ['S1', 'S2'],
      links: [
        ['S1', 'S2'],
        ['S1', 'S2'],
      ],
    },
    ['S1', 'S2'],
  );
  run.events = [madeUpEvent(run, 'link-down S1-S2', 900, { downLinks: [0], tree: [1], leader: 'C2' })];
  expect(statesWhen(run, 'link-down')).toMatchObject({ 'link:0': 'down', 'link:1': 'up', 'controller:C1': 'leader' });
  expect(statesWhen(run, 'Settled')).toMatchObject({ 'link:0': 'down', 'link:1': 'tree', 'controller:C2': 'leader' });
});

it('replays a one-way silence, a link that is set anew, a flap and an added link', () => {
  const run = madeUpRun('ring-4');
  run.switches[2].label = 'core';
  run.network.bootstrapped.pluggedLinks = 4;
  run.network.links.push(['S1', 'S3']);
  const between = (a, b) => run.network.links.findIndex((ends) => ends.includes(a) && ends.includes(b));
  const [silent, lossy, flapping] = [between('S2', 'S3'), between('S1', 'S2'), between('S3', 'S4')];
  const changedLinks = [{ link: lossy, delayMs: 2, jitterMs: 0, loss: 0.3, bitsPerSecond: null }];
  run.events = [
    madeUpEvent(run, 'link-silent S3>S2', 1000, {
      silentLinks: [silent],
      oneWayLinks: [{ link: silent, silentFrom: 'S3' }],
    }),
    madeUpEvent(run, 'link-set S1-S2', 2000, { changedLinks }),
    madeUpEvent(run, 'link-flap S4-S3', 3000, {}),
    madeUpEvent(run, 'add-link S1-S3', 4000, { pluggedLinks: 5 }),
  ];
  const stateWhen = (caption, link) => statesWhen(run, caption)[`link:${link}`];
  expect(stateWhen('link-silent core>S2; only what core sends is lost', silent)).toBe('one-way');
  expect(stateWhen('link-set S1-S2; now 2 ms, 30% loss', lossy)).toBe('changed');
  expect(stateWhen('link-flap', flapping)).toBe('flapping');
  expect(stateWhen('Settled 50 ms after link-flap', flapping)).not.toBe('flapping');
  expect([stateWhen('link-flap', 4), stateWhen('add-link', 4)]).toEqual(['absent', 'added']);
  const arrow = run.network.links[silent][0] === 'S3' ? 'forth' : 'back';
  expect(statesWhen(run, 'link-silent')).toMatchObject({ [`arrow:${silent}`]: arrow, [`setting:${lossy}`]: 'set-0' });
  expect(statesWhen(run, 'link-set')).toMatchObject({ [`arrow:${silent}`]: 'none', [`setting:${lossy}`]: 'set-1' });
});

it('draws each leader only from when it is known to lead', () => {
  const run = madeUpRun('ring-4', ['S1', 'S2', 'S3']);
  run.network.bootstrapped.leader = 'C2';
  run.events = [
    { ...madeUpEvent(run, 'controller-down C2', 900, { off: ['C2'], leader: 'C3' }), leaderFailoverMs: 30 },
  ];
  const leaderWhen = (caption) => Object.entries(statesWhen(run, caption)).find(([, state]) => state === 'leader')?.[0];
  const steps = ['S1 is observed', 'S1 has an address', 'The bootstrap is', 'controller-down', 'C3 leads, after 30 ms'];
  expect(steps.map(leaderWhen)).toEqual([undefined, 'controller:C1', 'controller:C2', undefined, 'controller:C3']);
});

it('keeps a fault that struck during the bootstrap', () => {
  const run = madeUpRun('ring-8');
  run.events = [madeUpEvent(run, 'link-silent S1-S2', 150, { silentLinks: [0] })];
  expect(statesWhen(run, 'link-silent')).toMatchObject({ 'link:0': 'silent', 'switch:S5': 'unseen' });
  expect(statesWhen(run, 'The bootstrap is complete')).toMatchObject({ 'link:0': 'silent', 'switch:S5': 'ready' });
});

it('takes a campaign step by step, in order along the slider', () => {
  const run = madeUpRun('line-3');
  const steps = [
    { ...madeUpEvent(run, 'switch-down S2', 1000, { off: ['S2'] }), cutOff: ['S3'] },
    madeUpEvent(run, 'switch-up S2', 2000, {}),
  ];
  run.events = [{ ...madeUpEvent(run, 'campaign every', 1000, {}), steps }];
  const { frames } = replayOf(run);
  expect(frames.flatMap(({ event }) => event ?? [])).toEqual(['1.1', '1.2']);
  const positions = frames.map(({ position }) => position);
  expect(positions).toEqual(positions.toSorted((a, b) => a - b));
  expect(positions.at(-1)).toBe(100);
  expect(statesWhen(run, 'switch-down')).toMatchObject({
    'switch:S2': 'off',
    'switch:S3': 'cut-off',
    'link:1': 'down',
  });
  expect(statesWhen(run, 'switch-up')['switch:S2']).toBe('unseen');
  expect(statesWhen(run, 'Settled')['switch:S2']).toBe('ready');
});

it('keeps an added switch out until its own event', () => {
  const run = madeUpRun('line-3');
  Object.assign(run.switches[2], { added: true, observedMs: 2010, leasedMs: 2020, sessionMs: 2030, readyMs: 2040 });
  run.events = [madeUpEvent(run, 'link-up S1-S2', 1000, {}), madeUpEvent(run, 'add-switch S3', 2000, {})];
  expect(statesWhen(run, 'link-up')).toMatchObject({ 'switch:S3': 'absent', 'link:1': 'absent' });
  expect(statesWhen(run, 'add-switch')).toMatchObject({ 'switch:S3': 'unseen', 'link:1': 'up' });
  expect(statesWhen(run, 'Settled')).toMatchObject({ 'switch:S3': 'ready', 'link:1': 'tree' });
});

it('opens a failed run on what was last known', () => {
  const { frames, opening } = replayOf(madeUpFailure(madeUpRun('ring-4'), 'Timed out'));
  expect(frames[opening]).toMatchObject({ position: 100, caption: expect.stringContaining('0 of 4 switches') });
});
