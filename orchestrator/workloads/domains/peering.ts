import type { BuiltinContext } from '../../control-planes/builtin/context.js';
import { largest, total } from '../../results/figures.js';
import type { ChannelResult, EventResult, Result } from '../../results/result.js';
import { RunFailure } from '../../testbed/outcomes.js';
import type { Workload } from '../../testbed/workload.js';
import { listOf } from '../../wording.js';
import { Briefing } from './briefing.js';
import { Channels } from './channels.js';
import { FailoverMeter } from './failover-meter.js';

/** Gives each domain's controller its part, waits for the channels between them, and measures those. */
export const peering = (context: BuiltinContext): Workload | undefined => {
  const { scenario, wiring } = context;
  if (scenario.domains.length === 0) return undefined;
  const briefing = new Briefing(scenario, wiring);
  const channels = new Channels(context, (link) => briefing.costOf(link));
  const meters = new Set<FailoverMeter>();
  let start: Start | undefined;

  return {
    configure: (config) => briefing.configure(config),
    take(record) {
      channels.state.take(record);
      for (const meter of meters) meter.take(record);
    },
    obstacle: (since) => channels.obstacle(since),
    headway: () => channels.obstacle(-Infinity) ?? 'all channels work',
    async start() {
      start = { channels: channels.results(), messages: channels.state.messages };
    },
    async meter(_, after) {
      const strangers = after.switches.filter((name) => !briefing.covers(name, after));
      if (strangers.length > 0) {
        throw new RunFailure(
          `No controller would admit ${listOf(strangers)}: each is told its switches when the lab starts. ` +
            'Run a scenario that has this add-switch among its events.',
        );
      }
      const meter: FailoverMeter = new FailoverMeter(context, channels, after, () => meters.delete(meter));
      meters.add(meter);
      return meter;
    },
    async changed(change) {
      if (change.kind === 'controller-down') channels.state.forget(change.controller);
    },
    finish: async (result) => report(result, context, channels, start),
  };
};

/** As the bootstrap left them. */
interface Start {
  readonly channels: ChannelResult[];
  readonly messages: number;
}

function report(result: Result, context: BuiltinContext, channels: Channels, start: Start | undefined): void {
  const { scenario, wiring } = context;
  const { sent, messages } = channels.state;
  const rules = scenario.domains.map((_, index) => channels.domain(index).rules);
  for (const event of result.events) sumUpSteps(event);
  result.peering = {
    domains: scenario.domains.length,
    channels: channels.provenPairs(context.changedAt),
    messages,
    bootstrapMessages: start?.messages ?? null,
    discoveries: sent.discovery,
    activations: sent.activation,
    withdrawals: sent.withdrawal,
    rules: total(rules.map((each) => each?.rules)),
    unmergedRules: total(rules.map((each) => each?.unmergedRules)),
    outageMs: largest(result.events.map(({ channelOutageMs }) => channelOutageMs)),
  };
  result.network.domains = scenario.domains.map(({ name }, index) => ({
    name,
    controller: channels.controllerOf(index),
    switches: wiring.switches.filter((node) => wiring.domainOf(node) === index),
  }));
  result.network.channels = start?.channels ?? [];
}

function sumUpSteps(event: EventResult): void {
  if (!event.steps) return;
  event.channelOutageMs = largest(event.steps.map(({ channelOutageMs }) => channelOutageMs));
  event.peeringMessages = total(event.steps.map(({ peeringMessages }) => peeringMessages));
  event.channels = event.steps.at(-1)?.channels ?? null;
}
