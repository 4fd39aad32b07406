import { expect, test } from 'vitest';
import { addressBlocks } from './address-blocks.js';

test('aligned runs of addresses become prefixes, and nothing else is covered', () => {
  const hosts = [9, 1, 2, 3, 4, 5, 6, 7, 8, 8, 11, 12];
  expect(addressBlocks(hosts.map((host) => `10.10.1.${host}`))).toEqual([
    '10.10.1.1',
    '10.10.1.2/31',
    '10.10.1.4/30',
    '10.10.1.8/31',
    '10.10.1.11',
    '10.10.1.12',
  ]);
});
