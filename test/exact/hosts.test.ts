import { expect, test } from 'vitest';
import { expectPingsAroundRing } from '../ping-all.js';
import { PASSED, run } from '../scenario-run.js';

test('all hosts of a ring answer in the time of its links', () => expectPingsAroundRing('wave'));

test("out of band, our controller keeps a file's ids and ports, and a cut leaves every switch managed", async () => {
  const topology = {
    links: [['S1', 'S2']],
    ports: [[7, 5]],
    datapathIds: { S1: '1', S2: 'ff000000000000b2' },
  };
  const hosts = { web: { at: 'S1', ip: '10.0.0.5/8', delay: '3ms' }, client: { at: 'S2', port: 9 } };
  const show = ['ovs-ofctl', '-O', 'OpenFlow13', 'show', 'br0'];
  const events = [
    { run: { on: 'S2', command: show } },
    { run: { on: 'client', command: ['ping', '-c2', '-i0.2', 'web'], figures: { minMs: '= ([0-9.]+)/' } } },
    { run: { on: 'C1', command: ['echo', '$HOME; `id`'] } },
    { 'link-down': ['S1', 'S2'] },
    { ping: { from: 'web', count: 1 } },
    { run: { on: 'web', command: ['sh', '-c', 'echo last words; exit 3'] } },
  ];
  const { result, read } = await run({ topology, scheme: 'out-of-band', hosts, events });
  const [shown, pinged, echoed, cut, apart, failed] = result.events;
  expect(read(shown.run.log)).toMatch(/dpid:ff000000000000b2.* 5\(eth5\).* 9\(eth9\)/s);
  expect(Math.floor(pinged.run.figures.minMs)).toBe(6);
  expect(read(echoed.run.log)).toBe('$HOME; `id`\n');
  expect(cut).toMatchObject({ cutOff: [], outageMs: 0, sessionsDropped: 0 });
  expect(apart.ping).toMatchObject({ sent: 1, received: 0, meanMs: null });
  expect(result.notes).toContainEqual(expect.stringContaining('no answer for web-client'));
  expect(failed.run.exitCode).toBe(3);
  expect(result).toMatchObject({ status: 'failed', reason: expect.stringMatching(/code 3.*\n {2}last words$/) });
});

test('a command that outlasts the timeout fails, and one in the background does not', async () => {
  const waiting = (words) => ['sh', '-c', `echo ${words}; exec sleep 600`];
  const events = [
    { run: { on: 'S1', command: waiting('serving'), background: true } },
    { run: { on: 'S1', command: waiting('stuck') } },
  ];
  const { result, read } = await run({ topology: 'line-1', scheme: 'out-of-band', timeout: '3s', events });
  expect(result.reason).toMatch(/did not end within 3 s.*\n {2}stuck$/);
  expect(result.events.map((event) => event.run.exitCode)).toEqual([null, null]);
  expect(read(result.events[0].run.log)).toBe('serving\n');
});

test("once a line has bootstrapped, a switch's own frames no longer go to the port of its host", async () => {
  const hosts = { client: { at: 'S2' } };
  const { result, read } = await run({ topology: 'line-2', scheme: 'dhcp43', hosts });
  expect(result).toMatchObject(PASSED);
  const own = read('flows/S2.txt').match(/cookie=0xc5.*in_port=LOCAL.*/g);
  expect(own.map((rule) => rule.split('actions=')[1])).toEqual(Array(3).fill('output:1'));
});
