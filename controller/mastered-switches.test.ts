import { expect, it } from 'vitest';
import { output } from '../protocols/openflow/rule.js';
import { MasteredSwitches } from './mastered-switches.js';

it('sends a frame out of many ports with one message to each switch that has a session', () => {
  const [mastered, sent] = [new MasteredSwitches(new AbortController().signal), []];
  for (const id of ['a', 'b']) mastered.add({ id, send: ({ actions }) => sent.push([id, actions]) });
  const at = (id, port) => ({ switch: id, port });

  mastered.packetOut([at('a', 1), at('b', 2), at('lost', 1), at('a', 3)], Buffer.alloc(60));
  mastered.packetOut(at('b', 4), Buffer.alloc(60));
  expect(sent).toEqual([
    ['a', [output(1), output(3)]],
    ['b', [output(2)]],
    ['b', [output(4)]],
  ]);
});
