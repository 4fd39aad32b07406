import { setTimeout as sleep } from 'node:timers/promises';
import type { Leadership } from '../../schemes/leadership.js';
import type { ViewSwitch } from '../../schemes/network-view.js';

const RETRY_MS = 250;

export interface PortTask {
  /** Names it in warnings. */
  readonly title: string;
  /** The ports of a switch that need it, by now. */
  portsOf(node: ViewSwitch): readonly number[];
  /** Must do no harm to a port that is set up already. */
  command(ports: readonly number[]): string;
  onDone?(switchId: string, ports: readonly number[]): void;
}

/** Does to switches' ports, over SSH, what OpenFlow cannot: once a port, with one command at a time on each switch. */
export class PortSetup {
  private readonly done = new Map<string, Set<number>>();
  private readonly working = new Set<string>();

  constructor(
    private readonly leadership: Leadership,
    private readonly task: PortTask,
  ) {}

  get busy(): boolean {
    return this.working.size > 0;
  }

  /** For a switch with a new session, which may have lost power since its last one. */
  startOver(switchId: string): void {
    this.done.set(switchId, new Set());
    this.update();
  }

  update(): void {
    for (const { id } of this.leadership.view().switches)
      if (!this.working.has(id) && this.next(id)) void this.work(id);
  }

  private next(switchId: string) {
    const node = this.leadership.view().switches.find(({ id }) => id === switchId);
    const done = this.done.get(switchId);
    if (!node || !done || this.leadership.signal.aborted) return undefined;
    const ports = this.task.portsOf(node).filter((port) => !done.has(port));
    return ports.length > 0 ? { ip: node.ip, ports, done } : undefined;
  }

  private async work(id: string): Promise<void> {
    const { leadership, task } = this;
    this.working.add(id);
    for (let next = this.next(id); next; next = this.next(id)) {
      try {
        await leadership.ssh(next.ip, task.command(next.ports));
        for (const port of next.ports) next.done.add(port);
        task.onDone?.(id, next.ports);
      } catch (error) {
        leadership.log({ event: 'warning', switch: id, message: `${task.title} failed: ${(error as Error).message}` });
        await sleep(RETRY_MS);
      }
    }
    this.working.delete(id);
    if (!this.busy) void leadership.replan();
  }
}
