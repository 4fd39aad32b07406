import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { V8_FLAGS } from '../dist/orchestrator/lab/backends/uml/paths.js';

/** V8 takes compiled code only under the flags that it was saved with, so this runs in a process of its own. */
const COMPILER = `const file = process.argv[1];
v8.setFlagsFromString('--no-lazy');
const script = new vm.Script(fs.readFileSync(file, 'utf8'));
v8.setFlagsFromString('--lazy');
fs.writeFileSync(file + '.v8', script.createCachedData());`;

/** Writes FILE.v8. Without the seed each build would lay the code out differently, and so count as other software. */
export async function compile(file) {
  await promisify(execFile)(process.execPath, [...V8_FLAGS, '--random-seed=1', '--eval', COMPILER, file]);
}
