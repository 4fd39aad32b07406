import { test } from 'vitest';
import { schemes } from '../../schemes/registry.js';
import { expectPingsAroundRing } from '../ping-all.js';

test.each([...schemes.keys()])('under %s, all hosts of a ring answer in the time of its links', (scheme) =>
  expectPingsAroundRing(scheme),
);
