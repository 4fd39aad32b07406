import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { labelsFor, orphansAmong } from './orphans.js';

const deadOwner = { 'ibctl.owner.pid': String(spawnSync('true').pid) };
const elsewhere = { ...deadOwner, 'ibctl.owner.machine': 'another' };

const container = (role, State, owner = {}, ageSeconds = 0) => ({
  Labels: { ...labelsFor('lab', role), ...owner },
  State,
  Created: Date.now() / 1000 - ageSeconds,
});

test.each([
  ['runs', container('patch-panel', 'running'), 0],
  ['is about to start', container('patch-panel', 'created'), 0],
  ['runs for another machine', container('patch-panel', 'running', elsewhere, 9999), 0],
  ['was never started by another machine', container('patch-panel', 'created', elsewhere, 9999), 2],
  ['runs for a dead process', container('patch-panel', 'running', deadOwner), 2],
  ['has exited', container('patch-panel', 'exited'), 2],
])('a lab whose patch panel %s', (_, panel, orphans) => {
  expect(orphansAmong([panel, container('switch', 'created')])).toHaveLength(orphans);
});

test("a container without a lab is an orphan, unless it is not ibctl's", () => {
  const ours = container('switch', 'running');
  expect(orphansAmong([ours, { ...ours, Labels: { 'ibctl.image': 'ovs' } }])).toEqual([ours]);
});
