import type { DiscoveredLink, SwitchPort } from '../protocols/control-plane.js';
import { groupBy } from '../protocols/group-by.js';
import { output, Port } from '../protocols/openflow/rule.js';
import type { EventLog } from './event-log.js';
import type { Session } from './openflow/session.js';
import { farthestFirst, sendThroughWindow, type Write } from './tables/window.js';

/** A deletion's replies and their acknowledgements weigh as much as so many full frames. */
const DELETION_FRAMES = 3;

/** The switches that have made this leader their master. Nothing is sent to them once it is deposed. */
export class MasteredSwitches {
  private readonly sessions = new Map<string, Session>();

  constructor(signal: AbortSignal) {
    signal.addEventListener('abort', () => this.sessions.clear());
  }

  add(session: Session): void {
    this.sessions.set(session.id, session);
  }

  remove(switchId: string): void {
    this.sessions.delete(switchId);
  }

  get(switchId: string): Session | undefined {
    return this.sessions.get(switchId);
  }

  all(): Session[] {
    return [...this.sessions.values()];
  }

  isLive({ switch: id, port }: SwitchPort): boolean {
    return this.get(id)?.live[port] ?? false;
  }

  /** One message to each switch: with one for each port, a few broadcasts fill the session of a large switch. */
  packetOut(from: SwitchPort | readonly SwitchPort[], frame: Buffer): void {
    for (const [id, ports] of groupBy([from].flat(), (port) => port.switch)) {
      const actions = ports.map(({ port }) => output(port));
      this.get(id)?.send({ type: 'packet-out', inPort: Port.controller, actions, frame });
    }
  }

  /** Deletes the entries with this cookie from every switch, and resolves with their number. */
  async deleteFlows(cookie: number, log: EventLog): Promise<number> {
    let total = 0;
    const deleteFrom = async (session: Session) => {
      const counting = session.ask({ type: 'flow-count-request', cookie }, 'flow-count-reply');
      session.send({ type: 'flows-delete', cookie });
      const [{ count }] = await Promise.all([counting, session.ask({ type: 'barrier-request' }, 'barrier-reply')]);
      if (count > 0) log({ event: 'rules-installed', switch: session.id, written: 0, removed: count });
      total += count;
    };
    await sendThroughWindow(this.deletions(deleteFrom));
    return total;
  }

  private *deletions(deleteFrom: (session: Session) => Promise<void>): Generator<Write> {
    for (const { id } of this.all().sort(farthestFirst)) {
      const session = this.get(id);
      if (session) yield { frames: DELETION_FRAMES, answered: deleteFrom(session) };
    }
  }

  /**
   * Resolves when the frames that were sent out at either end have been reported at the other, if they crossed. One
   * barrier shows that they have left. A second, to the other switch, returns behind its reports.
   */
  async awaitReports({ a, b }: DiscoveredLink): Promise<void> {
    const across = (from: SwitchPort, to: SwitchPort) => this.barrier(from.switch).then(() => this.barrier(to.switch));
    await Promise.all([across(a, b), across(b, a)]);
  }

  /** Resolves when the switch has carried out all that it was sent, or is gone. */
  private async barrier(switchId: string): Promise<void> {
    const session = this.get(switchId);
    if (!session) return;
    // Its silence counts from this question, and not only from the next round's.
    session.silentRounds ||= 1;
    await session.ask({ type: 'barrier-request' }, 'barrier-reply').catch(() => {});
  }
}
