// Runs before npm builds ibctl from source, to explain the two ways in which the compiler goes missing.
import { createRequire } from 'node:module';

try {
  createRequire(import.meta.url).resolve('typescript');
} catch {
  console.error(
    process.env.npm_config_global === 'true'
      ? 'npm gives a global install no compiler. Pack first: npm install --global "./$(npm pack --silent URL)"'
      : 'Building ibctl needs its development dependencies. Run: npm ci --include=dev',
  );
  process.exit(1);
}
