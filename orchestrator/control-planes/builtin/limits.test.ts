import { expect, test } from 'vitest';
import { designLimit } from './limits.js';

const scheme = {
  name: 'mine',
  cannotSurvive: { 'link-one-way': 'It trusts the carrier.', 'link-lossy': 'It asks once.' },
};
const link = ['S1', 'S2'];

test.each([
  [
    { kind: 'link-silent', link, oneWay: true },
    'By design, mine cannot survive a fault of the kind link-one-way: It trusts the carrier.',
  ],
  [
    { kind: 'link-set', link, set: { loss: 0.3 } },
    'By design, mine cannot survive a fault of the kind link-lossy: It asks once.',
  ],
  [{ kind: 'link-silent', link }, undefined],
  [{ kind: 'link-set', link, set: { loss: 0 } }, undefined],
])('a scheme is quoted on the faults that it names, and on no other: %#', (change, sentence) => {
  expect(designLimit(scheme, [{ kind: 'link-up', link }, change])).toBe(sentence);
});
