import { expect, test, vi } from 'vitest';
import { Store } from './store.js';

function storeThatFails(...messages) {
  const txn = vi.fn(async () => ({ succeeded: true }));
  for (const message of messages) txn.mockRejectedValueOnce(new Error(message));
  return { txn, store: new Store({ kv: { txn } }, 'fence', new Map(), new AbortController().signal) };
}

test('a write is repeated while etcd is busy or out of reach', async () => {
  const { txn, store } = storeThatFails(
    '14 UNAVAILABLE: etcdserver: no leader',
    '8 RESOURCE_EXHAUSTED: etcdserver: too many requests',
  );
  await store.put('lease', 'a', 1);
  expect(txn).toHaveBeenCalledTimes(3);
});

test.each([
  '3 INVALID_ARGUMENT: etcdserver: request is too large',
  '8 RESOURCE_EXHAUSTED: etcdserver: mvcc: database space exceeded',
])('a write is not repeated after "%s"', async (message) => {
  await expect(storeThatFails(message).store.put('lease', 'a', 1)).rejects.toThrow(message);
});
