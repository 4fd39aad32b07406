import { expect, test } from 'vitest';
import { listeningPorts } from './listening-ports.js';

test('ports that listen are told from connections, and those on the loopback from the rest', () => {
  const any6 = '0'.repeat(32);
  const lines = [
    '  sl  local_address rem_address   st tx_queue rx_queue',
    '   0: 00000000:19FD 00000000:0000 0A 00000000:00000000',
    '   1: 0100007F:19E9 00000000:0000 0A 00000000:00000000',
    '   2: 01000A0A:0050 01010A0A:C350 01 00000000:00000000',
    `   0: ${any6}:1F90 ${any6}:0000 0A 00000000:00000000`,
    `   1: 0000000000000000FFFF00000100007F:1F91 ${any6}:0000 0A 00000000:00000000`,
  ];
  expect(listeningPorts(lines)).toEqual({ open: [6653, 8080], loopback: [6633, 8081] });
});
