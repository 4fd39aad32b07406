import type { LogRecord } from '../../../protocols/controller-log.js';
import type { BuiltinContext } from '../../control-planes/builtin/context.js';
import { elapsed, largest } from '../../results/figures.js';
import type { EventResult } from '../../results/result.js';
import type { Wiring } from '../../testbed/wiring.js';
import type { EventMeter } from '../../testbed/workload.js';
import type { Channels } from './channels.js';

/** A channel that loses a border link and can be routed around it. */
interface Casualty {
  readonly controller: string;
  readonly peer: string;
  reroutedAt?: number;
  answeredAt?: number;
}

/**
 * Times each such channel until its first answered heartbeat on a new route. The round trip and the wait for the next
 * try are in the figure, so it is an upper bound.
 */
export class FailoverMeter implements EventMeter {
  private readonly casualties: Casualty[];
  private readonly messagesBefore: number;

  constructor(
    private readonly context: BuiltinContext,
    private readonly channels: Channels,
    after: Wiring,
    private readonly onStop: () => void,
  ) {
    const remaining = channels.overlayOf(after);
    const lost = channels
      .overlay()
      .borders.map(({ index }) => index)
      .filter((index) => !remaining.borders.some((border) => border.index === index));
    this.casualties = remaining.channels
      .filter((channel) => channels.trace(channel).some((index) => lost.includes(index)))
      .map(({ from, to }) => ({ controller: channels.controllerOf(from), peer: channels.nameOf(to) }));
    this.messagesBefore = channels.state.messages;
  }

  take(record: LogRecord): void {
    if (record.event !== 'peer-route' && record.event !== 'heartbeat') return;
    const casualty = this.casualties.find(
      ({ controller, peer }) => controller === record.controller && peer === record.peer,
    );
    if (!casualty) return;
    if (record.event === 'peer-route') casualty.reroutedAt ??= record.at;
    else if (record.sentAt >= (casualty.reroutedAt ?? Infinity)) casualty.answeredAt ??= record.at;
  }

  /** A converged network has proven its channels already. */
  async recovered(): Promise<void> {}

  async stop(startedAt: number): Promise<Partial<EventResult>> {
    this.onStop();
    const outages = this.casualties.map(({ answeredAt }) => elapsed(startedAt, answeredAt));
    return {
      channelOutageMs: outages.includes(null) ? null : largest(outages),
      peeringMessages: this.channels.state.messages - this.messagesBefore,
      channels: this.channels.provenPairs(this.context.changedAt),
    };
  }
}
