import { ControlPort } from '../protocols/control-plane.js';
import type { Replica } from '../protocols/controller-config.js';
import type { LeaderHooks, Leadership, Lease } from './leadership.js';

const RETRY_MS = 250;
const GIVE_UP_MS = 60_000;

/** One transaction, because a bridge that is left without controllers for a moment loses its rules. */
export function setControllersCommand(replicas: readonly Replica[], mode: 'in-band' | 'out-of-band'): string {
  const create = replicas.map(
    ({ ip }, index) =>
      `-- --id=@c${index} create controller 'target="tcp:${ip}:${ControlPort.openflow}"' ` +
      `connection_mode=${mode} max_backoff=1000`,
  );
  const list = replicas.map((_, index) => `@c${index}`).join(',');
  return `ovs-vsctl ${create.join(' ')} -- set bridge br0 controller=${list}`;
}

/** Phase 1: runs `command` on each switch that has been given an address, until it succeeds or the switch connects. */
export function provisionOverSsh(leadership: Leadership, command: string): Pick<LeaderHooks, 'onLease'> {
  const attempts = new Map<string, symbol>();
  const provision = async ({ mac, ip }: Lease) => {
    const attempt = Symbol(mac);
    attempts.set(mac, attempt);
    const deadline = leadership.clock.now() + GIVE_UP_MS;
    do {
      try {
        await leadership.ssh(ip, command);
        return leadership.log({ event: 'provisioned', switch: mac });
      } catch (error) {
        leadership.log({ event: 'warning', switch: mac, message: `SSH failed: ${(error as Error).message}` });
        await leadership.clock.sleep(RETRY_MS);
      }
    } while (
      !leadership.signal.aborted &&
      attempts.get(mac) === attempt &&
      !leadership.hasSession(mac) &&
      leadership.clock.now() < deadline
    );
  };

  // A switch asks for an address only once, so an earlier leader may have left one half-way.
  const known = new Set(leadership.view().switches.map(({ id }) => id));
  for (const lease of leadership.leases()) {
    if (!known.has(lease.mac) && !leadership.hasSession(lease.mac)) void provision(lease);
  }
  return { onLease: (lease) => void provision(lease) };
}
