import { expect, test } from 'vitest';
import { scrapeTables } from './flow-tables.js';

const DIFF = [
  '-priority=5,arp cookie=0xb2 actions=drop',
  '-priority=9,ip cookie=0xb2 actions=drop',
  '+priority=9,ip cookie=0xc6 actions=output:1',
];
const GROUPS = [' group_id=7,type=all', ' group_id=8,type=all'];

async function differences(agent) {
  const stdout = [[], DIFF, GROUPS, []].map((lines) => lines.map((line) => `${line}\n`).join('')).join('=====\n');
  const lab = { exec: async () => ({ exitCode: 0, stdout }) };
  const intent = { rules: [], groups: ['group_id=8,type=ff'], meters: [] };
  return (await scrapeTables(lab, 'S1', { rules: [], meters: [], agent }, intent)).differences;
}

test('an agent may hold what it likes, but is named where it has replaced a planned entry', async () => {
  expect(await differences(['agent'])).toEqual([
    expect.stringMatching(/^lacks priority=9,ip .*, which its agent has replaced/),
    expect.stringMatching(/^lacks group_id=8,type=ff, which its agent has replaced/),
  ]);
  expect(await differences(undefined)).toContain('should not hold group_id=7,type=all');
});
