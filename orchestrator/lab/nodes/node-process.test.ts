import { expect, test } from 'vitest';
import { startProcess } from './node-process.js';

test.each([
  ['takes no notice of any signal', []],
  ['may not be signalled', ['the signal was refused']],
])('stopping a process that %s gives up on it', async (_, answer) => {
  const signals: string[] = [];
  let abandon = () => {};
  const exited = new Promise((resolve) => {
    abandon = () => resolve(137);
  });
  const run = async (commands) => signals.push(/kill -s (\w+)/.exec(commands.join())[1]) && answer;
  const process = await startProcess({ shell: { run }, spawn: async () => ({ exited, abandon }) }, 'S1', [], ['stuck']);
  await process.stop();
  expect([signals, await process.exited]).toEqual([['TERM', 'KILL'], 137]);
});
