import { portKey, type SwitchPort } from '../../protocols/control-plane.js';
import type { NetworkState } from './network-state.js';

/** Longer than a DHCP client's period, so that every other port has reported a Discover by then. */
const OTHER_PORTS_FIRST_MS = 1500;

/** Chooses the port through which each new switch is let in. */
export class Newcomers {
  private readonly tried = new Map<string, { readonly port: string; readonly at: number }>();

  constructor(
    private readonly network: NetworkState,
    private readonly patienceMs: number,
  ) {}

  /** A switch that has not come in through one port is tried through another: the first may only work towards us. */
  admit(switchId: string, through: SwitchPort): boolean {
    const last = this.network.isNewcomer(switchId) ? this.tried.get(switchId) : undefined;
    const port = portKey(through);
    const waitMs = this.patienceMs + (last?.port === port ? OTHER_PORTS_FIRST_MS : 0);
    if ((last && performance.now() - last.at < waitMs) || !this.network.admit(switchId, through)) return false;
    this.tried.set(switchId, { port, at: performance.now() });
    return true;
  }
}
