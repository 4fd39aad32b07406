import type { TracedRule } from '../../results/trace.js';

/** What `ovs-appctl ofproto/trace` has printed. */
export interface SwitchAccount {
  /** The frame as a match, without the fields that say nothing. */
  readonly frame: string;
  readonly rules: readonly TracedRule[];
  /** The rule that last sent the frame anywhere or, if none did, the one that acted last. */
  readonly decisive: TracedRule | undefined;
  readonly datapathActions: string;
}

const INDENT = 4;
const BLANK_FIELD = /^(eth|vlan_tci1?=0x0000|nw_(tos|ecn)=0|nw_ttl=\d+|nw_frag=no|arp_[st]ha=.*|icmp_code=0)$/;
const SENDS = /^(output[:(]|enqueue:|group:|(ALL|FLOOD|NORMAL|LOCAL|IN_PORT|CONTROLLER)\b|controller\()/;

/** `arp,in_port=1, priority 5, cookie 0xb0` as ovs-ofctl would take it. */
function asRule(text: string): string | null {
  const [, match, priority, cookie] = /^(?:(.*), )?priority (\d+)(?:, cookie (\w+))?$/.exec(text) ?? [];
  if (priority === undefined) return null;
  return [cookie && `cookie=${cookie}`, `priority=${priority}`, match].filter(Boolean).join(',');
}

/** `resumed` is the rule whose actions a recirculated frame goes on with. */
export function readTraceOutput(printed: string, resumed?: TracedRule): SwitchAccount {
  const rules: TracedRule[] = [];
  /** The rule at each depth of resubmitting. */
  const open: (TracedRule | undefined)[] = [resumed];
  const sends: { rule: TracedRule; isRefused: boolean }[] = [];
  /** A clone is printed whole, and then action by action. This is what has yet to come again. */
  const cloned = new Map<TracedRule, string>();
  let last: TracedRule | undefined;
  const [, steps = ''] = /^-+\n(.*?)\n\n/ms.exec(printed) ?? [];
  for (const line of steps.split('\n')) {
    const text = line.trim();
    const depth = Math.floor(line.search(/\S/) / INDENT);
    const [, table, found] = /^(\d+)\. (.*)$/.exec(text) ?? [];
    if (found !== undefined) {
      last = { table: Number(table), rule: asRule(found), actions: [], remarks: [] };
      rules.push(last);
      open.length = depth;
      open.push(last);
      continue;
    }
    open.length = Math.min(open.length, Math.max(depth, 1));
    const owner = open.findLast(Boolean);
    if (!owner || /^(->|thaw|Res(uming|toring|tored)|unroll_xlate)/i.test(text)) continue;
    last = owner;
    if (text.startsWith('>>')) {
      owner.remarks.push(text.replace(/^>+ *| *<+$/g, ''));
      const send = sends.at(-1);
      if (send?.rule === owner) send.isRefused = true;
      continue;
    }
    if (SENDS.test(text)) sends.push({ rule: owner, isRefused: false });
    const repeated = cloned.get(owner);
    // The lines of a group's buckets stand further in.
    const isHeading = depth > open.length && /^(bucket|drop)/.test(text);
    if (repeated?.startsWith(text)) cloned.set(owner, repeated.slice(text.length + 1));
    else if (!isHeading) {
      owner.actions.push(text);
      cloned.set(owner, /^clone\((.*)\)$/.exec(text)?.[1] ?? '');
    }
  }
  const fields = /^Flow: (.*)$/m.exec(printed)?.[1]?.split(',') ?? [];
  return {
    frame: fields.filter((field) => !BLANK_FIELD.test(field)).join(','),
    rules,
    decisive: (sends.findLast(({ isRefused }) => !isRefused) ?? sends.at(-1))?.rule ?? last,
    datapathActions: /^Datapath actions: (.*)$/m.exec(printed)?.[1] ?? 'drop',
  };
}

/** The OpenFlow port of each datapath port, from what `ovs-appctl dpif/show` has printed. */
export function readPorts(printed: string): Map<number, number | 'LOCAL'> {
  const lines = [...printed.matchAll(/^\s+(\S+) (\d+)\/(\d+):/gm)];
  return new Map(
    lines.map(([, name, port, inDatapath]) => [Number(inDatapath), name === 'br0' ? 'LOCAL' : Number(port)]),
  );
}
