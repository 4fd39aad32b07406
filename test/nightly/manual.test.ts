// Follows the tutorial and each guide as a reader would: saves the files that a page names, and runs its commands.
//
//   ```sh            each line is run by itself, in the same folder, and must succeed unless its comment says "exits N"
//   ```console       the same for each line after "$ ", which must also print the lines below it; "..." skips any
//   ```sh not-run    for what takes hours, installs packages, or needs files or a cluster that the page cannot give
//
// Figures differ between versions of Open vSwitch, so they are not compared. IBCTL_REWRITE_MANUAL=1 writes them into the page.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { codeBlocks, ROOT, read } from '../../docs/markdown.fixture.js';

const PAGES = ['docs/start/tutorial.md', ...readdirSync(`${ROOT}docs/guides`).map((name) => `docs/guides/${name}`)];
const isRun = ({ info }) => info === 'sh' || info === 'console';

const shapeOf = (line) =>
  line
    .replace(/\d[\d.,]*( m?s\b)?/g, 'N')
    .replace(/\s+/g, ' ')
    .trim();

/** The lines of `printed` that stand for those of `shown`, or undefined if it has none. */
function realLines(shown, printed) {
  const [first, ...rest] = shown;
  if (first === undefined) return printed.length === 0 ? [] : undefined;
  const isGap = first.trim() === '...';
  if (!isGap && (printed.length === 0 || shapeOf(first) !== shapeOf(printed[0]))) return undefined;
  for (const taken of isGap ? Array(printed.length + 1).keys() : [1]) {
    const following = realLines(rest, printed.slice(taken));
    if (following) return [isGap ? first : printed[0], ...following];
  }
}

function readersShell() {
  const cwd = mkdtempSync(join(tmpdir(), 'ibctl-manual-'));
  mkdirSync(join(cwd, '.bin'));
  writeFileSync(join(cwd, '.bin/ibctl'), `#!/bin/sh\nexec "$NODE" "$CHECKOUT/dist/cli/main.js" "$@"`, { mode: 0o755 });
  writeFileSync(join(cwd, '.bin/sudo'), '#!/bin/sh\nexec "$@"', { mode: 0o755 });
  symlinkSync(`${ROOT}scripts`, join(cwd, 'scripts'));
  cpSync(`${ROOT}examples`, join(cwd, 'examples'), { recursive: true });
  const env = { PATH: `${cwd}/.bin:${process.env.PATH}`, NODE: process.execPath, CHECKOUT: ROOT, NO_COLOR: '1' };
  const run = (line) => execa('bash', ['-o', 'pipefail', '-c', line], { cwd, env, reject: false });
  onTestFinished(async () => {
    await run('ibctl lab down');
    rmSync(cwd, { recursive: true });
  });
  return { cwd, run };
}

test('output is matched by its words, around gaps', () => {
  expect(realLines(['took 5 ms', '...', 'end'], ['took  1.2 s', 'more', 'end'])).toEqual(['took  1.2 s', '...', 'end']);
  expect(realLines(['took 5 ms'], ['lost 5 ms'])).toBeUndefined();
  expect(realLines(['took 5 ms'], ['took 5 ms', 'more'])).toBeUndefined();
});

test.for(PAGES.filter((page) => codeBlocks(read(page)).some(isRun)))('%s', { timeout: 1_800_000 }, async (page) => {
  const { cwd, run } = readersShell();
  for (const block of codeBlocks(read(page))) {
    if (block.savedAs) {
      mkdirSync(dirname(join(cwd, block.savedAs)), { recursive: true });
      writeFileSync(join(cwd, block.savedAs), block.code);
    }
    if (!isRun(block)) continue;
    const steps = block.code
      .replaceAll('\\\n', '')
      .trimEnd()
      .split(block.info === 'sh' ? '\n' : /^\$ /m);
    for (const step of steps.filter(Boolean)) {
      const [command, ...shown] = step.trimEnd().split('\n');
      const { exitCode, stdout, stderr } = await run(command);
      const context = `${page}:${block.line}: ${command}\n${stdout}\n${stderr}`;
      expect(exitCode, context).toBe(Number(/#.*exits (\d+)/.exec(command)?.[1] ?? 0));
      if (shown.length === 0) continue;
      const real = realLines(shown, stdout.replace(/^\n+/, '').trimEnd().split('\n'));
      expect(real, context).toBeDefined();
      const [before, after] = [shown, real].map((lines) => [command, ...lines].join('\n'));
      if (process.env.IBCTL_REWRITE_MANUAL)
        writeFileSync(
          ROOT + page,
          read(page).replace(before, () => after),
        );
    }
  }
});
