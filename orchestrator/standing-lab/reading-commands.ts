import { basename } from 'node:path';

const TAKES_A_VALUE = /^(-[OFPt]|--(target|protocols|timeout))$/;
const IP_READS = /^\w+( (show|list|ls|get)\b|$)/;

/** For each program, how its words begin, without the options, if it only reads. */
const READS = new Map(
  Object.entries({
    'ovs-ofctl': /^(show|dump-|queue-(stats|get-config)|meter-(stats|features)|get-frags)/,
    'ovs-vsctl': /^(show|list|find|get|br-exists|(port|iface)-to-br)/,
    'ovs-dpctl': /^(show|dump-)/,
    'ovs-appctl': /^(ofproto\/trace( |$)|[\w-]+\/(stats-)?(show|dump|list))/,
    'ovsdb-client': /^(dump|list-)/,
    ip: IP_READS,
    tc: IP_READS,
    cat: /^\S/,
    ls: /^/,
    ps: /^/,
  }),
);

/** Whether a command is known to change nothing and to need no time to pass. In doubt it is not. */
export function onlyReads([program = '', ...words]: readonly string[]): boolean {
  // The first joins several commands of ovs-vsctl, and the others have ip and tc read theirs.
  if (words.some((word) => word === '--' || /^--?b(atch)?$/.test(word))) return false;
  const isOvs = basename(program).startsWith('ovs');
  const plain = words.filter(
    (word, index) => !word.startsWith('-') && !(isOvs && TAKES_A_VALUE.test(words[index - 1] ?? '')),
  );
  const line = plain.join(' ');
  return line !== 'monitor' && (READS.get(basename(program))?.test(line) ?? false);
}
