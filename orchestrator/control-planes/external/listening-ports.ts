/** A kernel without IPv6 lacks the second file, so its exit code says nothing. */
export const LIST_SOCKETS = ['cat', '/proc/net/tcp', '/proc/net/tcp6'];

const LISTENING = /^\s*\d+: ([\dA-F]+):([\dA-F]{4}) [\dA-F:]+ 0A /;
/** 127.0.0.0/8, plain or mapped into IPv6, and ::1. The kernel prints each word with its bytes in the host's order. */
const LOOPBACK = /^(0{16}FFFF0000)?[\dA-F]{6}7F$|^0{24}01000000$/;

/** From the lines of `LIST_SOCKETS`: the TCP ports that other nodes can reach, and those that only this one can. */
export function listeningPorts(lines: readonly string[]): { open: number[]; loopback: number[] } {
  const [open, loopback] = [new Set<number>(), new Set<number>()];
  for (const line of lines) {
    const [, address, port] = LISTENING.exec(line) ?? [];
    if (address && port) (LOOPBACK.test(address) ? loopback : open).add(Number.parseInt(port, 16));
  }
  return { open: [...open], loopback: [...loopback] };
}
