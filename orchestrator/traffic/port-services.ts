import { BFD_FALSE_ALARM } from '../../protocols/data-plane.js';
import type { CreateWorkload } from '../run/workload.js';

/**
 * A real switch has a processor to itself. Ours shares a few with the controller, the hosts and the lab's own tools, and
 * when it waits 20 ms for one its neighbours take it for dead. Linux ranks sessions first and their threads second.
 */
const FAVOUR_SWITCH = `pid=$(cat /run/openvswitch/ovs-vswitchd.pid)
[ ! -e /proc/$pid/autogroup ] || echo -15 >/proc/$pid/autogroup
renice -n -15 -p $(ls /proc/$pid/task)`;

/** Asks the controllers for queues and BFD, which they set up over SSH. */
export const portServices: CreateWorkload = ({ scenario, lab, wiring, state }) => {
  const { queuing, bfdIntervalMs } = scenario;
  if (!queuing && bfdIntervalMs === null) return undefined;
  let favoured = true;
  const favour = async (switches: readonly string[]) => {
    if (bfdIntervalMs === null) return;
    const outcomes = await Promise.all(switches.map((name) => lab.exec(name, ['sh', '-ec', FAVOUR_SWITCH])));
    favoured &&= outcomes.every(({ exitCode }) => exitCode === 0);
  };
  return {
    boot: (boot) => ({ ...boot, ssh: true }),
    build: () => favour(wiring.switches),
    configure: (config) => ({ ...config, queuing, bfdIntervalMs: bfdIntervalMs ?? undefined }),
    async changed(change) {
      if (change.kind === 'switch-up') await favour([change.switch]);
      if (change.kind === 'add-switch') await favour(change.switches.map(({ name }) => name));
    },
    async finish({ metrics, notes }) {
      if (bfdIntervalMs === null) return;
      const alarms = state.history.filter((record) => record.event === 'milestone' && record.name === BFD_FALSE_ALARM);
      metrics.bfdFalseAlarms = alarms.length;
      if (alarms.length > 0) {
        const cause = favoured ? '' : " The lab was not allowed to raise the switches' CPU priority.";
        notes.push(`BFD took a working link for dead ${alarms.length} time(s), and traffic went round it.${cause}`);
      }
    },
  };
};
