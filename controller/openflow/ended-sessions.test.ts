import { expect, test } from 'vitest';
import { decodeEthernet } from '../../protocols/ethernet.js';
import { decodeIpv4 } from '../../protocols/ipv4.js';
import { decodeTcp, TcpFlag } from '../../protocols/tcp.js';
import { EndedSessions } from './ended-sessions.js';

const id = '02:00:00:00:00:03';
const controller = { ip: '10.10.0.1', mac: '02:c0:00:00:00:01' };

test('a reminder is a SYN on the very connection that ended, until the switch has a new one', () => {
  const ended = new EndedSessions();
  expect(ended.reminderFor(id, controller)).toBeUndefined();

  ended.add({ id, ip: '10.10.1.3', tcpPort: 40_001 });
  const frame = decodeEthernet(ended.reminderFor(id, controller));
  const packet = decodeIpv4(frame.payload);
  expect(frame).toMatchObject({ destination: id, source: controller.mac });
  expect(packet).toMatchObject({ source: controller.ip, destination: '10.10.1.3' });
  expect(decodeTcp(packet.payload)).toMatchObject({ sourcePort: 6633, destinationPort: 40_001, flags: TcpFlag.syn });

  ended.forget(id);
  expect(ended.reminderFor(id, controller)).toBeUndefined();
});
