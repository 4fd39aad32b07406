import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { scenarioDocument } from '../document/document.js';
import { parseSettings } from '../document/settings.js';
import { resolveScenario, SourceDocument } from '../load.js';

const folder = mkdtempSync(join(tmpdir(), 'ibctl-external-'));
afterAll(() => rmSync(folder, { recursive: true }));

const TEXT = `topology: line-5\nscheme: External\noptions: {controller: {command: [touch, ${folder}/ran, 1.10]}}`;
const read = (...overrides) =>
  resolveScenario(new SourceDocument(join(folder, 's.yaml'), TEXT), { set: parseSettings(overrides) });

test('any number of controllers is read, and their command is not started', () => {
  const scenario = read('controllers=2');
  expect(scenario).toMatchObject({ scheme: 'external', resilience: { mode: 'none', k: 0 }, timeoutMs: 60_000 });
  expect(scenario.controllers).toHaveLength(2);
  expect(scenario.options.controller.command).toEqual(['touch', `${folder}/ran`, '1.10']);
  expect(existsSync(`${folder}/ran`)).toBe(false);
});

test('a result runs again in the folder of its scenario', () => {
  writeFileSync(join(folder, 'boot.rules'), 'actions=NORMAL\n');
  const scenario = read('options.switch.rules=boot.rules', 'events=[controller-down: C1]');
  const stored = new SourceDocument('/elsewhere/result.json', JSON.stringify(scenarioDocument(scenario)));
  expect(resolveScenario(stored)).toEqual(scenario);
});

test.each([
  ['controllers=17', 'there must be 1 to 16 external controllers, not 17'],
  ['leader=C1', 'leader has no effect'],
  ['Resilience=none', 'resilience has no effect'],
  ['topology=domain-tree', 'a network of domains needs'],
  ['events=[controller-down: leader]', 'cannot tell which external controller leads'],
  ['options={}', 'controller is missing'],
  ['options.controller.command=osken-manager app.py', 'command must be a list of the program and its arguments'],
  ['options.switch.rules=absent.rules', `there is no readable file ${folder}/absent.rules`],
  ['folder=gone', `there is no folder ${folder}/gone`],
  ['scheme=extrenal', 'Did you mean "external"?'],
  ['scheme=./absent.ts', `there is no scheme file ${folder}/absent.ts`],
])('%s is refused', (override, message) => {
  expect(() => read(override)).toThrow(message);
});
