import { portKey, type SwitchPort } from '../../protocols/control-plane.js';

/** Which ports were sent LLDP in one round, and what came of it. */
export class ProbeRound {
  private readonly ports = new Set<string>();
  private readonly switches = new Set<string>();
  private readonly senders = new Set<string>();
  private readonly reporters = new Set<string>();

  sent(from: SwitchPort): void {
    this.ports.add(portKey(from));
    this.switches.add(from.switch);
  }

  heard(from: SwitchPort, at: SwitchPort): void {
    this.senders.add(from.switch);
    this.reporters.add(at.switch);
  }

  coversPort(port: SwitchPort): boolean {
    return this.ports.has(portKey(port));
  }

  coversSwitch(switchId: string): boolean {
    return this.switches.has(switchId);
  }

  /** The switches that have both sent a frame and reported one, which shows as much as an echo would. */
  proven(): Set<string> {
    return new Set([...this.senders].filter((id) => this.reporters.has(id)));
  }
}
