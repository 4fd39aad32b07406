import { execFile } from 'node:child_process';
import type { EventLog } from './event-log.js';

/** A copy has all of these in common with its original. A retransmission has another IP id, or timestamp and so checksum. */
const SEGMENT = 'ip saddr . ip id . tcp sport . tcp dport . tcp sequence . tcp ackseq . tcp checksum';

/** A replica that restarts finds its table there already. Adding it first lets one transaction replace it either way. */
const rulesFor = (interfaceName: string) => `
add table ip ibctl
delete table ip ibctl
table ip ibctl {
  set seen { typeof ${SEGMENT}; flags dynamic, timeout; timeout 1s; size 262144; }
  chain input {
    type filter hook input priority filter;
    iifname != "${interfaceName}" accept
    tcp flags & (syn | rst) != 0 accept
    ${SEGMENT} @seen drop
    add @seen { ${SEGMENT} }
  }
}
`;

/**
 * Has this machine's kernel drop the later copies of each segment before TCP sees them. TCP would drop them too, but
 * acknowledge each, and those acknowledgements are duplicated in turn. So without nftables there are only more frames.
 */
export function dropDuplicates(interfaceName: string, log: EventLog): void {
  const nft = execFile('nft', ['--file', '-'], (error, _output, complaint) => {
    if (!error) return;
    const why = complaint.split('\n')[0] || error.message;
    const message = `install nftables for fewer frames: without it, each duplicate is acknowledged (${why})`;
    log({ event: 'warning', message });
  });
  nft.stdin?.on('error', () => {}).end(rulesFor(interfaceName));
}
