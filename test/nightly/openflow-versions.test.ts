import { expect, test } from 'vitest';
import { PASSED, run } from '../scenario-run.js';

test.each(['1.0', '1.1', '1.2', '1.3', '1.4', '1.5'])(
  'the lab sees every change of a switch that is held to %s',
  async (openflow) => {
    const ofctl = (...words) => ({
      run: { on: 'S1', command: ['ovs-ofctl', '-O', `OpenFlow${openflow.replace('.', '')}`, ...words] },
    });
    const rule = 'priority=9,ip,nw_dst=1.2.3.4';
    const events = [
      ofctl('add-flow', 'br0', `${rule},actions=drop`),
      ofctl('add-flow', 'br0', 'priority=9,ip,nw_dst=1.2.3.5,idle_timeout=1,actions=drop'),
      { wait: '3s' },
      ofctl('mod-flows', '--strict', 'br0', `${rule},actions=local`),
      ofctl('del-flows', '--strict', 'br0', rule),
      ...(openflow === '1.0' ? [] : [ofctl('add-group', 'br0', 'group_id=1,type=all')]),
    ];
    const controller = { command: ['ovs-testcontroller', '--noflow', 'ptcp:6653'] };
    const options = { controller, outOfBand: true, switch: { openflow } };
    const { result } = await run({ topology: 'line-1', scheme: 'external', options, events });
    expect(result).toMatchObject(PASSED);
    expect(result.events.map(({ ruleChanges }) => ruleChanges)).toEqual(events.map(({ wait }) => (wait ? 0 : 1)));
  },
);
