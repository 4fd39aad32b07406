// The compiler leaves the output of a source that has gone. It would be bundled, packed and copied into images.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

for (const file of readdirSync('dist', { recursive: true })) {
  const source = file.replace(/\.(js|d\.ts)$/, '.ts');
  if (source !== file && !file.startsWith('bundled') && !existsSync(source)) rmSync(join('dist', file));
}
