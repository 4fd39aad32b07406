import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ibctl } from '../ibctl.js';

/** A folder in which the command runs scenarios on uml. Each is given as an object, and its result goes to `out`. */
export function exactFolder() {
  const cwd = mkdtempSync(join(tmpdir(), 'ibctl-exact-'));
  const at = (...path) => join(cwd, ...path);
  const read = (...path) => readFileSync(at(...path), 'utf8');
  function run(scenario, out, flags = [], env = {}) {
    writeFileSync(at(`${out}.yaml`), JSON.stringify({ name: 'test', ...scenario }));
    return ibctl(['scenario', 'run', `${out}.yaml`, '--backend', 'uml', '--out', out, ...flags], { cwd, env });
  }
  const result = (out) => JSON.parse(read(out, 'result.json'));
  return { cwd, at, read, run, result, remove: () => rmSync(cwd, { recursive: true }) };
}
