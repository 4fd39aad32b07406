import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, test } from 'vitest';
import { loadScenario, runScenario } from '../../index.js';
import { PASSED } from '../scenario-run.js';

const folder = mkdtempSync(join(tmpdir(), 'ibctl-external-'));
afterAll(() => rmSync(folder, { recursive: true }));

const example = (path) => join(import.meta.dirname, '../../examples', path);

async function run(file) {
  const directory = mkdtempSync(join(folder, 'result-'));
  const result = await runScenario(loadScenario(file, ['seed=1']), { directory, backend: 'uml' });
  return { result, read: (path) => readFileSync(join(directory, path), 'utf8') };
}

function runOnTwo(name, options) {
  const file = join(folder, `${name}.yaml`);
  writeFileSync(file, JSON.stringify({ topology: 'line-2', scheme: 'external', options }));
  return run(file);
}

test.for(['testcontroller.yaml', 'os-ken/scenario.yaml'])(
  '%s controls a line of five, and loses and regains the sessions behind a cut',
  async (path, { expect }) => {
    const { result, read } = await run(example(path));
    expect(result).toMatchObject(PASSED);
    const { metrics, switches, events } = result;
    expect(metrics).toMatchObject({ gbctMs: null, sessionsMs: null, coldStartMs: null, textMs: null });
    expect(metrics.outside.sessionsMs).toBe(Math.max(...switches.map(({ sessionMs }) => sessionMs)));
    expect(metrics.outside.stableMs).toBe(Math.max(...switches.map(({ readyMs }) => readyMs)));
    expect(metrics.overhead.bootstrapFrames).toBeGreaterThan(0);
    for (const { name, flows } of switches) expect(read(`flows/${name}.txt`).match(/actions=/g)).toHaveLength(flows);

    expect(events).toMatchObject([
      { cutOff: ['S4', 'S5'], sessionsEnded: 2, sessionsOpened: 0, sessionsDropped: 0, outageMs: 0 },
      { cutOff: [], sessionsEnded: 0, sessionsOpened: 2 },
    ]);
    const story = read('events.jsonl').match(/session-\w+(?=","switch":"S5")/g);
    expect(story).toEqual(['session-up', 'session-down', 'session-up']);
  },
);

test.for([
  ['is missing', { command: ['no-such-controller'] }, /^C1: the command "no-such-controller" was not found/],
  [
    'exits',
    { command: ['sh', '-c', 'echo $IBCTL_ADDRESS is tired; exit 7'] },
    /with code 7.*\n {2}10.10.0.1 is tired$/,
  ],
  [
    'never listens',
    { command: ['ovs-testcontroller', 'ptcp:6633'], startTimeout: '3s' },
    /not listen on port 6653 after 3s. It listens on 6633/,
  ],
])('a command that %s ends the run with the reason', async ([name, controller, reason], { expect }) => {
  const { result } = await runOnTwo(name, { controller });
  expect(result).toMatchObject({ status: 'error', reason: expect.stringMatching(reason) });
});

test('switches boot with the rules and the agent that the scenario declares', async ({ expect }) => {
  writeFileSync(join(folder, 'greeting'), 'the agent runs\n');
  const { result, read } = await runOnTwo('factory', {
    controller: { command: ['ovs-testcontroller', 'ptcp:6653'] },
    switch: { inBand: false, rules: example('normal.rules'), agent: ['sh', '-c', 'cat greeting; exec sleep 600'] },
  });
  expect(result).toMatchObject(PASSED);
  expect(read('flows/S2.txt')).toContain('priority=100,arp actions=NORMAL');
  expect(read('logs/S2.log')).toContain('the agent runs');
});

test('a rule that Open vSwitch refuses is named with its file and line', async ({ expect }) => {
  writeFileSync(join(folder, 'bad.rules'), '\uFEFFarp actions=NORMAL\r\nprioritx=1 actions=drop\r\n');
  const { result } = await runOnTwo('bad-rules', { controller: { command: ['true'] }, switch: { rules: 'bad.rules' } });
  expect(result.reason).toContain(`${folder}/bad.rules:2: unknown keyword prioritx.`);
});
