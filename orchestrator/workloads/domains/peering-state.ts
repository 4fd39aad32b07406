import { portKey, type SwitchPort } from '../../../protocols/control-plane.js';
import type { LogRecord } from '../../../protocols/controller-log.js';
import type { PeeringEvent, PeerRoute } from '../../../protocols/peering.js';

/** What one domain's controller has said since it started. Peers go by name. */
export class DomainState {
  readonly borders = new Set<string>();
  readonly routes = new Map<string, PeerRoute & { readonly since: number }>();
  /** When the latest heartbeat that a peer answered was sent. */
  readonly provenAt = new Map<string, number>();
  rules: Extract<PeeringEvent, { event: 'channel-rules' }> | undefined;

  /** The ports by which it leaves each switch, for a channel that crosses the domain. */
  crossing(entry: SwitchPort, exit: SwitchPort): readonly SwitchPort[] | undefined {
    const same = (one: SwitchPort | undefined, other: SwitchPort) => one && portKey(one) === portKey(other);
    return this.rules?.crossings.find((each) => same(each.entry, entry) && same(each.exits.at(-1), exit))?.exits;
  }
}

/** The controllers' records of peering, folded into the present. */
export class PeeringState {
  /** Frames that crossed a border link. */
  readonly sent = { discovery: 0, activation: 0, withdrawal: 0 };
  private readonly domains = new Map<string, DomainState>();

  get messages(): number {
    return this.sent.discovery + this.sent.activation + this.sent.withdrawal;
  }

  of(controller: string): DomainState {
    const domain = this.domains.get(controller) ?? new DomainState();
    this.domains.set(controller, domain);
    return domain;
  }

  forget(controller: string): void {
    this.domains.delete(controller);
  }

  take(record: LogRecord): void {
    const domain = this.of(record.controller);
    switch (record.event) {
      case 'leading':
        this.forget(record.controller);
        break;
      case 'border-up':
        domain.borders.add(portKey(record.port));
        break;
      case 'border-down':
        domain.borders.delete(portKey(record.port));
        break;
      case 'peering-sent':
        this.sent[record.kind]++;
        break;
      case 'peer-route':
        if (record.route) domain.routes.set(record.peer, { ...record.route, since: record.at });
        else domain.routes.delete(record.peer);
        break;
      case 'channel-rules':
        domain.rules = record;
        break;
      case 'heartbeat':
        domain.provenAt.set(record.peer, Math.max(record.sentAt, domain.provenAt.get(record.peer) ?? -Infinity));
        break;
    }
  }
}
