import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { scratchFolder } from '../made-up-sweep.js';
import { PASSED, run } from '../scenario-run.js';

const MAIN = join(import.meta.dirname, '../../dist/cli/main.js');

function command(keys) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 's.yaml'), JSON.stringify(keys));
  const out = join(folder, 'out');
  return {
    folder,
    out,
    words: [process.execPath, MAIN, 'scenario', 'run', join(folder, 's.yaml'), '--json', '--out', out],
  };
}

test("ping shows the path's delay on the slowed clock, and a controller that keeps real time is named", async () => {
  const controller = { command: ['env', '-u', 'LD_PRELOAD', 'ovs-testcontroller', 'ptcp:6653'] };
  const ping = { on: 'H1', command: ['ping', '-c4', '-i0.2', 'H2'], figures: { minMs: '= ([0-9.]+)/' } };
  const { result } = await run({
    topology: 'line-2',
    scheme: 'external',
    options: { controller, outOfBand: true, quiet: '200ms' },
    slowdown: 2,
    links: { delay: '10ms' },
    hosts: ['S1', 'S2'],
    events: [{ run: ping }, { ping: ['H1', 'H2'] }],
  });
  expect(result).toMatchObject(PASSED);
  for (const { minMs } of [result.events[0].run.figures, result.events[1].ping]) {
    expect(minMs).toBeGreaterThan(19.5);
    expect(minMs).toBeLessThan(30);
  }
  expect(result.notes).toContainEqual(expect.stringContaining('has no effect on ovs-testcontrol'));
});

test('SSH goes on working while /etc/passwd is replaced outside the lab', async () => {
  const { folder, words } = command({ topology: 'line-2', scheme: 'hhc', slowdown: 1, timeout: '20s' });
  // On a copy of /etc, in namespaces of the test's own.
  const script = `cp -a /etc "$0/etc" && mount --bind "$0/etc" /etc || exit
    while sleep 0.2; do cp /etc/passwd /etc/passwd+ && mv /etc/passwd+ /etc/passwd; done 2>/dev/null &
    "$@"`;
  const isolation = ['--mount', '--pid', '--fork', '--kill-child', '--mount-proc'];
  const { stdout } = await execa('unshare', [...isolation, 'sh', '-c', script, folder, ...words], { reject: false });
  expect(JSON.parse(stdout)).toMatchObject({ status: 'passed' });
});

test('a run that was stopped past its deadline says so', async () => {
  const { out, words } = command({ topology: 'line-3', scheme: 'hhc', slowdown: 1, timeout: '3s' });
  const running = execa(words[0], words.slice(1), { reject: false });
  await expect.poll(() => readFileSync(join(out, 'events.jsonl'), 'utf8'), { timeout: 60_000 }).toContain('"started"');
  process.kill(running.pid, 'SIGSTOP');
  await sleep(4000);
  process.kill(running.pid, 'SIGCONT');
  const { reason, notes, environment } = JSON.parse((await running).stdout);
  expect([reason, ...notes].join()).toMatch(/ibctl was stopped for [45]/);
  expect(environment.hostBound).toBe(true);
});
