// 1:1 path protection with crankback. The first switch writes a label into a frame's destination MAC address, and the
// last one restores it. A switch that takes its next link for dead sends the frame back, and the first switch, seeing its
// own label return, puts that on the backup path.
import { createHash } from 'node:crypto';
import { bytesToMac } from '../../protocols/addresses.js';
import { type Action, type Group, type Match, output, Port, type Rule } from '../../protocols/openflow/rule.js';
import type { Path } from '../../topologies/graph.js';
import { type NetworkView, portOn } from '../network-view.js';
import { Cookie, Plan, type Stepped } from '../plan.js';
import { Priority } from '../rules/priorities.js';

/** Locally administered, and unlike any node's address. */
const LABEL_PREFIX = 0x06;
/** Groups below this are named after their ports. */
const FIRST_ENTRY_GROUP = 2 ** 30;
const PORT_NUMBERS = 2 ** 16;

/** Frames on a path that was removed would otherwise be taken for unlabelled ones, and flooded. */
export const staleLabelRule: Rule = {
  priority: Priority.staleLabel,
  cookie: Cookie.protection,
  match: { ethDst: '06:00:00:00:00:00/ff:00:00:00:00:00' },
  actions: [],
};

export interface ProtectedPath {
  /** Tells it from all others, and stays the same when the paths change. */
  readonly name: string;
  /** The working path, then the backup if there is one. */
  readonly paths: readonly Path[];
  /** The receiver, and its port on the last switch. */
  readonly exit: { readonly mac: string; readonly port: number };
  /** New labels are installed in this step, and taken into use in the next. Old ones work until they are removed. */
  readonly step: number;
  /**
   * Whether a frame also goes on over a link that seems dead. The backup path watches nothing, so a false alarm then
   * loses no frame even when the backup is broken. It doubles the load while it lasts, which only light traffic can afford.
   */
  readonly copies: boolean;
}

interface Hop {
  readonly switch: string;
  /** The ports towards the first and the last switch; absent on those themselves. */
  readonly back?: number;
  readonly onward?: number;
}

const digest = (text: string) => createHash('sha256').update(text).digest();
const relabel = (ethDst: string): Action => ({ kind: 'set-field', field: { ethDst } });
const entryGroupId = (name: string) => FIRST_ENTRY_GROUP + (digest(name).readUInt32BE() % FIRST_ENTRY_GROUP);

/** Sends a frame into the protected path of this name, at its first switch. */
export const enter = (name: string): Action => ({ kind: 'group', group: entryGroupId(name) });

function failover(id: number, watchPort: number, whileLive: Action[], otherwise: Action[]): Group {
  const buckets = [
    { watchPort, actions: whileLive },
    // The controller port is always live.
    { watchPort: Port.controller, actions: otherwise },
  ];
  return { id, type: 'fast-failover', buckets };
}

/** Sends a copy out of `port` while `watchPort` is not live. */
const standby = (watchPort: number, port: number) =>
  failover(watchPort + (port === Port.inPort ? 0 : port * PORT_NUMBERS), watchPort, [], [output(port)]);

/** Sends a frame out of `port` while that is live, and else back. */
const onwardOrBack = (port: number) => failover(port * PORT_NUMBERS, port, [output(port)], [output(Port.inPort)]);

/** A label is a digest of its path, so a changed path never shares a rule with the one that it replaces. */
function labelled(view: NetworkView, { name, exit }: ProtectedPath, role: string, { switches, links }: Path) {
  const portOf = (link: number | undefined, id: string) => (link === undefined ? undefined : portOn(view, link, id));
  const hops = switches.map(
    (id, position): Hop => ({ switch: id, back: portOf(links[position - 1], id), onward: portOf(links[position], id) }),
  );
  const bytes = digest(JSON.stringify([name, role, exit, hops]));
  bytes.writeUInt8(LABEL_PREFIX);
  return { hops, label: bytesToMac(bytes), firstPort: hops[0]?.onward ?? exit.port };
}

/** The entries of one direction, on every switch of its paths. Rules that `enter` it belong in `step + 1`. */
export function protectedPathEntries(view: NetworkView, protectedPath: ProtectedPath): Plan {
  const { name, paths, exit, step, copies } = protectedPath;
  const entries = new Plan();
  const [workingPath, backupPath] = paths;
  const first = workingPath?.switches[0];
  if (!workingPath || first === undefined) return entries;
  const working = labelled(view, protectedPath, backupPath ? 'working' : 'only', workingPath);
  const backup = backupPath && labelled(view, protectedPath, 'backup', backupPath);
  const rule = (match: Match, actions: Action[], when = step): Stepped<Rule> => ({
    priority: match.inPort === undefined ? Priority.label : Priority.crankback,
    cookie: Cookie.protection,
    match,
    actions,
    step: when,
  });
  const install = (id: string, group: Group): Action => {
    entries.of(id).groups.push({ ...group, step });
    return { kind: 'group', group: group.id };
  };

  for (const { hops, label } of backup ? [working, backup] : [working]) {
    for (const { switch: id, back, onward } of hops) {
      if (back === undefined) continue;
      if (onward === undefined) {
        entries.add(id, rule({ ethDst: label }, [relabel(exit.mac), output(exit.port)]));
      } else if (backup && label === working.label) {
        const actions = copies
          ? [output(onward), install(id, standby(onward, Port.inPort))]
          : [install(id, onwardOrBack(onward))];
        entries.add(id, rule({ ethDst: label }, actions), rule({ inPort: onward, ethDst: label }, [output(back)]));
      } else {
        entries.add(id, rule({ ethDst: label }, [output(onward)]));
      }
    }
  }

  const onWorking = [relabel(workingPath.links.length > 0 ? working.label : exit.mac), output(working.firstPort)];
  const id = entryGroupId(name);
  const toAll = (...buckets: Action[][]): Group => ({
    id,
    type: 'all',
    buckets: buckets.map((actions) => ({ actions })),
  });
  const entry = (): Group => {
    if (!backup) return toAll(onWorking);
    if (!copies) return failover(id, working.firstPort, onWorking, [relabel(backup.label), output(backup.firstPort)]);
    return toAll(onWorking, [relabel(backup.label), install(first, standby(working.firstPort, backup.firstPort))]);
  };
  entries.of(first).groups.push({ ...entry(), step: step + 1 });
  if (backup && workingPath.links.length > 1) {
    const port = backup.firstPort === working.firstPort ? Port.inPort : backup.firstPort;
    const returned = { inPort: working.firstPort, ethDst: working.label };
    entries.add(first, rule(returned, [relabel(backup.label), output(port)], step + 1));
  }
  return entries;
}

/** Adds `entries` to the plan. Paths that leave a switch by the same port share the group that watches it. */
export function merge(plan: Plan, entries: Plan): void {
  for (const [id, { rules, groups }] of entries.switches) {
    const held = plan.of(id);
    for (const rule of rules) held.rules.push(rule);
    for (const group of groups) if (!held.groups.some((other) => other.id === group.id)) held.groups.push(group);
  }
}
