import { type LeaderHooks, type Leadership, provisionOverSsh } from '../index.js';
import { provisionCommand } from './commands.js';

/** Phase 1, for the switches that `runsRstp`: one that was merely lost must never be given NORMAL back. */
export function provision(
  leadership: Leadership,
  runsRstp: (switchId: string) => boolean,
): Pick<LeaderHooks, 'onLease' | 'beforeAdoption'> {
  const command = provisionCommand(leadership.replicas);
  const commands = new Map<string, Promise<unknown>>();
  const { onLease } = provisionOverSsh(
    {
      ...leadership,
      leases: () => leadership.leases().filter(({ mac }) => runsRstp(mac)),
      ssh(ip) {
        const running = leadership.ssh(ip, command);
        commands.set(ip, running);
        return running;
      },
    },
    command,
  );
  return {
    onLease,
    // The switch connects before its command ends, and a rule added after its tables were read would stay for good.
    async beforeAdoption(switchId) {
      const ip = leadership.leases().find(({ mac }) => mac === switchId)?.ip;
      if (ip === undefined || !runsRstp(switchId)) return;
      // Where the command was an earlier leader's, running it again waits for its end.
      await Promise.allSettled([commands.get(ip) ?? leadership.ssh(ip, command)]);
    },
  };
}
