import { expect, test } from 'vitest';
import { usualKind } from './frame-kinds.js';

const [SWITCH_IP, CONTROLLER_IP] = ['10.10.1.1', '10.10.0.1'];
const node = (kind, ip, known = [], connections = []) => ({
  kind,
  ip,
  neighbours: new Map(known.map((each) => [each, '02:00:00:00:00:09'])),
  connections,
});

test.each([
  ['dhcp', node('switch', undefined), []],
  ['arp', node('switch', SWITCH_IP), [SWITCH_IP]],
  ['arp-reply', node('switch', SWITCH_IP, [CONTROLLER_IP]), []],
  ['openflow', node('switch', SWITCH_IP, [CONTROLLER_IP]), [SWITCH_IP]],
  ['openflow', node('switch', SWITCH_IP, [], [{ peerIp: CONTROLLER_IP, established: true }]), []],
])('a trace from a switch follows the frame that it must send next: %s', (kind, from, knownToController) => {
  expect(usualKind(from, node('controller', CONTROLLER_IP, knownToController))).toBe(kind);
});
