import { expect, test } from 'vitest';
import { output } from '../../protocols/openflow/rule.js';
import { Cookie, Plan } from '../../schemes/plan.js';
import { repeatOver } from './repeats.js';

const IDS = ['A', 'B', 'C', 'D'];
const LINE = IDS.slice(1).map((id, index) => ({ a: { switch: IDS[index], port: 2 }, b: { switch: id, port: 1 } }));

function outputsWith(lossyLinks, cookie = Cookie.path) {
  const plan = new Plan();
  const shared = { priority: 1, cookie, match: {}, actions: [output(1), output(2)] };
  for (const id of IDS) plan.add(id, shared);
  repeatOver(plan, lossyLinks);
  return IDS.map((id) => plan.of(id).rules[0].actions.reduce((text, { port }) => text + port, ''));
}

test('control frames cross a lossy link three times, both ways, and other links once', () => {
  expect(outputsWith([LINE[1]])).toEqual(['12', '1222', '1112', '12']);
});

test('data is not repeated', () => {
  expect(outputsWith([LINE[1]], Cookie.data)).toEqual(['12', '12', '12', '12']);
});

test('copies cannot multiply over more than two links', () => {
  expect(outputsWith(LINE)).toEqual(['1222', '111222', '1112', '12']);
});
