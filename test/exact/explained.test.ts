import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { ibctl } from '../ibctl.js';
import { exactFolder } from './exact-folder.js';

const { cwd, at, read, run, result, remove } = exactFolder();
const env = { IBCTL_RUNTIME_DIR: at('run') };
const scheme = join(import.meta.dirname, 'broken-scheme.ts');
afterAll(remove);

async function failure(mistake) {
  const scenario = { topology: 'ring-3', controllers: ['S1'], links: { delay: '1ms' }, timeout: '2500ms', seed: 1 };
  const { exitCode, stdout } = await run({ ...scenario, scheme, options: { mistake } }, mistake);
  expect(exitCode).toBe(1);
  return stdout;
}

test('a missing boot rule: the switch that lacks it, and the frame that it should match', async () => {
  const message = await failure('missing-rule');
  expect(message).toContain("The next frame is C1's ARP reply to S2.");
  expect(message).toMatch(/It dies at S2, where no rule of table 0 matches arp,.*dl_dst=02:00:00:00:00:02/);
  expect(read('missing-rule/events.jsonl')).toMatch(/"offered","switch":"S2".*"leased","switch":"S2"/s);
  expect(read('missing-rule/logs/C1.log')).toBe('the broken scheme leads\n');
  expect(read('missing-rule/logs/C1.etcd.log')).toMatch(/^\{"level"/m);
});

test('a loop: its round, and the rule that closes it', async () => {
  const message = await failure('loop');
  expect(message).toContain('It goes round S1 > S3 > S2 > S1 and never reaches C1.');
  expect(message).toMatch(/closes at S2, where it matches ".*priority=60000,udp,in_port=2.* actions=output:1"/);
  await ibctl(['report', 'loop'], { cwd });
  const drawing = read('loop/figures/trace.svg');
  expect(drawing).toContain('data-trace-end="S2"');
  expect(drawing.match(/trace-arrow/g)).toHaveLength(4);
});

test('a wrong port: the rule that names it; and the printed command goes back there', async () => {
  const message = await failure('wrong-port');
  expect(message).toMatch(
    /nearest to C1 at S2, where it matches ".*in_port=LOCAL actions=output:2": out of port 2 to S3/,
  );
  const [, command] = /^Look +ibctl (.*)$/m.exec(message);
  try {
    expect(await ibctl(command.split(' '), { cwd, env })).toMatchObject({ exitCode: 0 });
    const { exitCode, stdout } = await ibctl(['lab', 'trace', 'S2', 'leader', '--json'], { cwd, env });
    expect([exitCode, JSON.parse(stdout)]).toEqual([1, result('wrong-port').failure.trace]);
  } finally {
    await ibctl(['lab', 'down', '--now'], { cwd, env });
  }
});
