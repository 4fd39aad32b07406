import { expect, test } from 'vitest';
import { DhcpServer } from './dhcp-server.js';
import { LeasePool } from './lease-pool.js';

const [ONE, TWO, THREE] = ['02:00:00:00:00:01', '02:00:00:00:00:02', '02:00:00:00:00:03'];

function serverWith({
  stored = new Map(),
  commit = async () => {},
  checkAddress = async () => true,
  chooseAddress,
} = {}) {
  const [sent, leased, warnings] = [[], [], []];
  const server = new DhcpServer({
    serverIp: '10.10.0.1',
    replicaIps: ['10.10.0.1', '10.10.0.2'],
    prefixLength: 16,
    leases: new LeasePool({ first: '10.10.1.1', size: 2 }, stored, commit),
    hooks: {
      vendorInfo: () => undefined,
      checkAddress,
      chooseAddress,
      onLease: (lease) => leased.push(lease),
    },
    send: async (reply, _, toEveryone) => void sent.push({ ...reply, toEveryone }),
    warn: (message) => warnings.push(message),
  });
  const ask = (type, clientMac, more = {}) =>
    server.handle({ type, clientMac, xid: 1, broadcast: false, clientIp: '0.0.0.0', yourIp: '0.0.0.0', ...more });
  return { ask, sent, leased, warnings };
}

test('offers an address and acknowledges it', async () => {
  const { ask, sent, leased } = serverWith();
  await ask('discover', ONE);
  await ask('request', ONE, { requestedIp: '10.10.1.1' });
  expect(sent).toMatchObject([
    { type: 'offer', yourIp: '10.10.1.1', subnetMask: '255.255.0.0' },
    { type: 'ack', yourIp: '10.10.1.1' },
  ]);
  expect(leased).toEqual([{ mac: ONE, ip: '10.10.1.1' }]);
});

test('offers nothing before the store holds the lease', async () => {
  let committed = () => {};
  const { ask, sent } = serverWith({ commit: () => new Promise((resolve) => (committed = resolve)) });
  const offering = ask('discover', ONE);
  await new Promise(setImmediate);
  expect(sent).toEqual([]);
  committed();
  await offering;
  expect(sent).toHaveLength(1);
});

test('answers the copies of one request once, and a new request again with the same address', async () => {
  const { ask, sent } = serverWith();
  await Promise.all([ask('discover', ONE), ask('discover', ONE)]);
  await ask('discover', ONE);
  await ask('discover', ONE, { xid: 2 });
  expect(sent.map(({ xid, yourIp }) => [xid, yourIp])).toEqual([
    [1, '10.10.1.1'],
    [2, '10.10.1.1'],
  ]);
});

test("renews an earlier leader's lease without provisioning the switch again, and never leases it to another", async () => {
  const { ask, sent, leased } = serverWith({ stored: new Map([[ONE, '10.10.1.1']]) });
  await ask('request', ONE, { clientIp: '10.10.1.1' });
  await ask('discover', TWO);
  await ask('request', TWO, { requestedIp: '10.10.1.1' });
  expect(sent).toMatchObject([
    { type: 'ack', clientIp: '10.10.1.1' },
    { type: 'offer', yourIp: '10.10.1.2' },
    { type: 'nak' },
  ]);
  expect(leased).toEqual([]);
});

test('passes over an address that is in use, and says when none is left', async () => {
  const { ask, sent, warnings } = serverWith({ checkAddress: async ({ ip }) => ip !== '10.10.1.1' });
  await ask('discover', ONE);
  await ask('discover', THREE);
  expect(sent).toMatchObject([{ yourIp: '10.10.1.2' }]);
  expect(warnings).toEqual([`no address is left for ${THREE}`]);
});

test("stays silent to a Request for another server, but takes one for a fellow replica's offer", async () => {
  const { ask, sent } = serverWith({ stored: new Map([[ONE, '10.10.1.1']]) });
  await ask('request', ONE, { requestedIp: '10.10.1.1', serverId: '10.10.9.9' });
  expect(sent).toEqual([]);
  await ask('request', ONE, { requestedIp: '10.10.1.1', serverId: '10.10.0.2' });
  expect(sent).toMatchObject([{ type: 'ack' }]);
});

test('stays silent to an unknown client that reboots, and refuses one that names this server', async () => {
  const { ask, sent } = serverWith();
  await ask('request', ONE, { requestedIp: '10.10.1.1' });
  expect(sent).toEqual([]);
  await ask('request', TWO, { requestedIp: '10.10.1.1', serverId: '10.10.0.1' });
  expect(sent).toMatchObject([{ type: 'nak', toEveryone: true }]);
});

test('broadcasts to a client that asks for it, until that client has an address', async () => {
  const { ask, sent } = serverWith();
  await ask('discover', ONE, { broadcast: true });
  await ask('request', ONE, { broadcast: true, clientIp: '10.10.1.1' });
  await ask('discover', TWO);
  expect(sent.map(({ toEveryone }) => toEveryone)).toEqual([true, false, false]);
});

test('offers the address that the scheme chooses, and the lowest free one where it chooses none', async () => {
  const { ask, sent } = serverWith({ chooseAddress: ({ clientMac }) => (clientMac === ONE ? '10.10.1.1' : undefined) });
  for (const mac of [ONE, TWO]) await ask('discover', mac);
  await ask('discover', ONE, { xid: 2 });
  expect(sent.map(({ yourIp }) => yourIp)).toEqual(['10.10.1.1', '10.10.1.2', '10.10.1.1']);
});

test.each([
  ['10.10.1.1', 'is taken'],
  ['10.10.0.2', 'the controllers use'],
  ['10.10.255.254', 'the controllers use'],
  ...['10.11.0.5', '10.10.255.255', '10.10.0.0', '10.10.1', 7].map((ip) => [
    ip,
    "is no host's address in 10.10.0.0/16",
  ]),
])('offers no chosen address %s, which %s', async (ip, objection) => {
  const { ask, sent, warnings } = serverWith({ stored: new Map([[TWO, '10.10.1.1']]), chooseAddress: () => ip });
  await ask('discover', ONE);
  expect(sent).toEqual([]);
  expect(warnings).toEqual([`let chooseAddress give another address than ${ip}, which ${objection}`]);
});
