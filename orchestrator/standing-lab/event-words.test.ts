import { expect, test } from 'vitest';
import { eventFromWords } from './event-words.js';

test.each([
  [['link-down', 'S2', 'S3'], { 'link-down': ['S2', 'S3'] }],
  [['link-up S2 S3 2'], { 'link-up': ['S2', 'S3', 2] }],
  [['switch-down', 'New York'], { 'switch-down': 'New York' }],
  [['add-switch', 'S17', 'S3', 'S12'], { 'add-switch': { name: 'S17', links: ['S3', 'S12'] } }],
  [['link-silent from S2 to S3'], { 'link-silent': { from: 'S2', to: 'S3' } }],
  [['link-set S2 S3 loss 30% delay=2ms'], { 'link-set': { link: ['S2', 'S3'], loss: '30%', delay: '2ms' } }],
  [['link-flap S2 S3 2 times 4'], { 'link-flap': { link: ['S2', 'S3', 2], times: 4 } }],
  [['add-link', 'S2', 'S9'], { 'add-link': ['S2', 'S9'] }],
  [['campaign random 20 all'], { campaign: { random: 20, faults: 'all' } }],
  [['campaign random 6 faults link-flap,link-lossy'], { campaign: { random: 6, faults: ['link-flap', 'link-lossy'] } }],
  [['campaign', 'every-link'], { campaign: 'every-link' }],
  [['campaign', 'random', '20'], { campaign: { random: 20 } }],
  [['link-down:', '[S2,', 'S3]'], { 'link-down': ['S2', 'S3'] }],
  [['[wait: 1s]'], { wait: '1s' }],
  [['{together: [switch-down: S4]}'], { together: [{ 'switch-down': 'S4' }] }],
])('%j', (words, event) => {
  expect(eventFromWords(words)).toEqual(event);
});
