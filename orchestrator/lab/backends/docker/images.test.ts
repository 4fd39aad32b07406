import { Readable } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { ensureImages } from './images.js';

vi.mock('./build-context.js', () => ({ readBuildContext: () => ({ fingerprint: 'same', archive: () => null }) }));

test.each([
  [{ error: 'apt failed' }, 'apt failed'],
  [{ errorDetail: { code: 100, message: 'apt failed' } }, 'apt failed'],
  [{ errorDetail: { code: 100 } }, 'the engine gave no reason'],
])('a build that ends with %j fails, with its last output', async (last, reason) => {
  const lines = [{ stream: 'E: no mirror\n' }, last].map((message) => `${JSON.stringify(message)}\r\n`);
  const docker = { listImages: async () => [], buildImage: async () => Readable.from(lines) };
  await expect(ensureImages(docker)).rejects.toThrow(`E: no mirror\n  ${reason}`);
});
